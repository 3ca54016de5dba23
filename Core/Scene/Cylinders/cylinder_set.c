#include "Scene/Cylinders/cylinder_set.h"

#include "Common/memory.h"
#include "Common/numbering.h"
#include "Common/vector.h"
#include "Scene/Cylinders/contour.h"
#include "Scene/Cylinders/lines.h"
#include "cellray/data.h"

#include <string.h>

void cr_frustum_find_forms(const cr_frustum *frustum, bool round, cr_frustum_forms *forms) {
  const bool joint = frustum->length == 0, ball = joint && round;
  const double *radii = frustum->radii;
  const double slope = ball ? 1 : joint ? 0 : (radii[1] - radii[0]) / frustum->length;
  const double cosine = round ? 1 : cos(frustum->angles[0]),
               sine = round ? 0 : sin(frustum->angles[0]);
  // A joint's prism is narrowed, so that its two planes cut the contour itself from it.
  const double widening = round ? 1 : 1 / frustum->cosine;
  double side[3];
  cr_cross(frustum->axis, frustum->across, side);
  *forms = (cr_frustum_forms){.sign = ball ? 1 : -1, .constant = ball ? radii[0] * radii[0] : 0};
  for (int k = 0; k < 3; k++) {
    forms->rows[CR_FORM_X][k] = cosine * frustum->across[k] + sine * widening * side[k];
    forms->rows[CR_FORM_Y][k] = cosine * widening * side[k] - sine * frustum->across[k];
    forms->rows[CR_FORM_RADIUS][k] = slope * frustum->axis[k];
    forms->rows[CR_FORM_START][k] = frustum->sine * side[k] + frustum->cosine * frustum->axis[k];
    forms->rows[CR_FORM_END][k] = frustum->sine * side[k] - frustum->cosine * frustum->axis[k];
  }
  forms->rows[CR_FORM_RADIUS][3] = ball ? 0 : radii[0];
  forms->rows[CR_FORM_END][3] = frustum->length;
}

void cr_frustum_find_bounds(const cr_frustum *frustum, const double rows[3][3],
                            const double origin[3], double bounds[6]) {
  double side[3], offset[3];
  cr_cross(frustum->axis, frustum->across, side);
  cr_subtract(frustum->origin, origin, offset);
  for (int i = 0; i < 3; i++) {
    const double x = cr_dot(rows[i], frustum->across), y = cr_dot(rows[i], side),
                 z = cr_dot(rows[i], frustum->axis), start = cr_dot(rows[i], offset);
    const double disc = sqrt(x * x + y * y), *radii = frustum->radii;
    if (frustum->length > 0) {
      const double end = start + z * frustum->length;
      bounds[2 * i] = cr_min(start - radii[0] * disc, end - radii[1] * disc);
      bounds[2 * i + 1] = cr_max(start + radii[0] * disc, end + radii[1] * disc);
    } else { // half a disc, with a thickness
      const double thickness = frustum->sine * fabs(z);
      bounds[2 * i] = start - radii[0] * ((y < 0 ? disc : fabs(x)) + thickness);
      bounds[2 * i + 1] = start + radii[0] * ((y > 0 ? disc : fabs(x)) + thickness);
    }
  }
}

// Closes the gap where two sections meet at an angle.

typedef struct {
  const double *point;
  double axis[3], across[3];
  double outward; // 1 where the axis points out of the section, else -1
  double radius, angle;
  float blend;
  uint32_t operand;
} section_end;

// A prism that goes this far round a bend falls short of the arc by 0.2% of the radius.
#define PRISM_ANGLE (M_PI / 24)
// Of the bend's sine: what rounding leaves of a straight line.
#define STRAIGHT 1e-13
// Lines that leave a point within five degrees share a trunk, as VMTK's do, and are no bend.
#define TOGETHER 0.996

static section_end cr_end_of(const cr_frustum *section, int end, const double *point) {
  section_end result = {point,
                        .outward = end ? 1 : -1,
                        .radius = section->radii[end],
                        .angle = section->angles[end],
                        .blend = section->blends[end],
                        .operand = section->operand};
  memcpy(result.axis, section->axis, sizeof result.axis);
  memcpy(result.across, section->across, sizeof result.across);
  return result;
}

static cr_status cr_joint_add(cr_cylinder_set *set, const section_end *first,
                              const section_end *second, cr_report *report) {
  // The bend is travelled in the direction of the first end's line, or its contour would be
  // mirrored.
  double other[3];
  for (int k = 0; k < 3; k++)
    other[k] = -first->outward * second->outward * second->axis[k];
  const cr_bend bend = first->outward > 0 ? cr_bend_between(first->axis, other)
                                          : cr_bend_between(other, first->axis);
  const double radius = cr_min(first->radius, second->radius);
  if (bend.sine < STRAIGHT || radius == 0)
    return CR_OK;
  cr_frustum joint = {.cosine = bend.cosine,
                      .sine = bend.sine,
                      .radii = {radius, radius},
                      .blends = {first->blend, first->blend},
                      .operand = first->operand};
  memcpy(joint.origin, first->point, sizeof joint.origin);
  memcpy(joint.axis, bend.middle, sizeof joint.axis);
  memcpy(joint.across, bend.binormal, sizeof joint.across);
  int count = 1;
  if (!set->round) {
    const double half = atan2(bend.sine, bend.cosine);
    count = (int)ceil(2 * half / PRISM_ANGLE);
    joint.cosine = cos(half / count);
    joint.sine = sin(half / count);
    joint.angles[0] = joint.angles[1] =
        first->angle + cr_angle_about(first->axis, bend.binormal, first->across);
  }
  CR_TRY(CR_RESERVE(set->frusta, set->capacity, set->count + (size_t)count, report));
  for (int i = 0; i < count; i++) {
    if (count > 1)
      cr_bend_direction(&bend, (i + 0.5) / count, joint.axis);
    set->frusta[set->count++] = joint;
  }
  return CR_OK;
}

// What no section of a branch covers lies beyond all of their ends, and so in the wedge between any
// two. The two thickest serve for all.
typedef struct {
  const section_end *thickest[2];
} junction;

static bool run_together(const section_end *a, const section_end *b) {
  return a->outward * b->outward * cr_dot(a->axis, b->axis) > TOGETHER;
}

static void offer_end(junction *self, const section_end *end) {
  const section_end **thickest = self->thickest;
  const section_end **rival = &thickest[thickest[0] && !run_together(thickest[0], end)];
  if (!*rival || end->radius > (*rival)->radius)
    *rival = end;
  if (thickest[1] && thickest[1]->radius > thickest[0]->radius)
    *self = (junction){{thickest[1], thickest[0]}};
}

static cr_status add_junctions(cr_cylinder_set *set, const section_end *ends, size_t count,
                               junction *junctions, cr_numbering *places, cr_report *report) {
  for (const section_end *end = ends; end < ends + count; end++) {
    uint32_t place;
    CR_TRY(cr_numbering_add(places, cr_key_of_point(end->point), &place, report));
    offer_end(&junctions[place], end);
  }
  for (const junction *at = junctions; at < junctions + places->count; at++)
    if (at->thickest[1])
      CR_TRY(cr_joint_add(set, at->thickest[0], at->thickest[1], report));
  return CR_OK;
}

static cr_status cr_joints_add_between(cr_cylinder_set *set, const section_end *ends, size_t count,
                                       cr_report *report) {
  junction *junctions = NULL;
  CR_TRY(CR_ALLOCATE(junctions, count, report));
  cr_numbering places = {0};
  const cr_status status = add_junctions(set, ends, count, junctions, &places, report);
  cr_numbering_release(&places);
  free(junctions);
  return status;
}

// A long, thin section fills little of its box, and so is drawn in several frusta.
enum { FRUSTUM_RADII = 8, FRUSTA_ACROSS = 128, SPARE_FRUSTA = 200000 };
enum { MOST_IDS = 100000000 };

static cr_status check_method(const cr_style *style, bool twisted, cr_report *report) {
  CR_TRY(cr_contour_check(&style->contour, report));
  if (style->method != CR_EXACT && style->method != CR_DROPLETS)
    return CR_FAIL(report, CR_BAD_INPUT, "Method %d is unknown.", (int)style->method);
  if (!(style->spacing >= 0 && style->spacing <= CR_MAX_COORDINATE))
    return CR_FAIL(report, CR_BAD_INPUT, "DropletSpacing must lie between 0 and %g, not %g.",
                   CR_MAX_COORDINATE, style->spacing);
  if (style->method == CR_EXACT && !cr_contour_is_round(&style->contour) &&
      (twisted || !cr_contour_keeps_shape(&style->contour)))
    return CR_FAIL(report, CR_BAD_INPUT,
                   "A contour that %s along a line is beyond the method 'Exact'. Set Method to "
                   "'Droplets'.",
                   twisted ? "twists" : "changes its shape");
  return CR_OK;
}

cr_status cr_style_check(const cr_style *style, size_t line_count, bool twisted,
                         cr_report *report) {
  CR_TRY(check_method(style, twisted, report));
  cr_expression expression;
  const cr_status status = cr_expression_parse(&expression, style->expression, line_count, report);
  cr_expression_release(&expression);
  return status;
}

typedef struct {
  cr_cylinder_set *set;
  const cr_lines *sections;
  const double *ids;
  double reach, shortest_frustum;
  size_t id_count;
  uint8_t *wanted;   // by id, for the current operand
  section_end *ends; // of its lines
  size_t end_count;
} builder;

static cr_status measure_sections(builder *self, bool *twisted, cr_report *report) {
  const cr_lines *sections = self->sections;
  double bounds[6], length = 0;
  cr_bounds_clear(bounds);
  for (size_t line = 0; line < sections->count; line++) {
    const double id = self->ids ? self->ids[line] : (double)line;
    if (!(id >= 0 && id < MOST_IDS))
      return CR_FAIL(report, CR_BAD_INPUT, "The LineId %g must lie between 0 and %d.", id,
                     MOST_IDS);
    self->id_count = (size_t)cr_max((double)self->id_count, id + 1);
    for (size_t point = cr_line_start(sections, line); point + 1 < cr_line_end(sections, line);
         point++) {
      cr_bounds_add(bounds, cr_lines_point(sections, point));
      cr_bounds_add(bounds, cr_lines_point(sections, point + 1));
      length += cr_distance(cr_lines_point(sections, point), cr_lines_point(sections, point + 1));
      *twisted |= sections->twists && sections->twists[point] != sections->twists[point + 1];
    }
  }
  self->shortest_frustum =
      cr_max(cr_bounds_diagonal(bounds) / FRUSTA_ACROSS, length / SPARE_FRUSTA);
  return CR_OK;
}

static cr_status copy_contour(builder *self, const cr_contour *contour, cr_report *report) {
  cr_cylinder_set *set = self->set;
  const size_t count = contour->kind == CR_POLYGON ? 2 * contour->corner_count : 0;
  self->reach = cr_contour_find_radius(contour);
  set->contour = *contour;
  set->round = cr_contour_is_round(contour);
  CR_TRY(CR_ALLOCATE(set->corners, 2 * count, report));
  for (size_t end = 0; end < 2; end++) {
    set->contour.corners[end] = set->corners + end * count;
    for (size_t i = 0; i < count; i++)
      set->corners[end * count + i] = contour->corners[end][i] / self->reach;
  }
  const cr_lines *sections = self->sections;
  if (!sections->radii || !(set->round || (sections->axes && sections->twists && sections->blends)))
    return CR_FAIL(report, CR_BAD_INPUT, "The cylinders have lost their array %s.",
                   sections->radii ? "ContourAxis, Twist or ContourBlend" : "Radius");
  return CR_OK;
}

// False for a section without a length.
static bool describe_section(const builder *self, size_t point, cr_frustum *section) {
  const cr_lines *sections = self->sections;
  const bool round = self->set->round;
  *section = (cr_frustum){.cosine = 1};
  section->length = cr_lines_direction(sections, point, section->axis);
  if (section->length < 1e-100)
    return false;
  memcpy(section->origin, cr_lines_point(sections, point), sizeof section->origin);
  cr_perpendicular(section->axis, round ? section->across : sections->axes + 3 * point,
                   section->across);
  for (size_t end = 0; end < 2; end++) {
    section->radii[end] = self->reach * sections->radii[point + end];
    section->angles[end] = round ? 0 : sections->twists[point + end] * M_PI / 180;
    section->blends[end] = round ? 0 : (float)sections->blends[point + end];
  }
  return true;
}

static cr_status add_section(const builder *self, const cr_frustum *section, cr_report *report) {
  cr_cylinder_set *set = self->set;
  const double *radii = section->radii, *angles = section->angles,
               thickest = cr_max(radii[0], radii[1]);
  if (thickest == 0)
    return CR_OK;
  const double count =
      ceil(section->length / cr_max(FRUSTUM_RADII * thickest, self->shortest_frustum));
  CR_TRY(CR_RESERVE(set->frusta, set->capacity, set->count + (size_t)count, report));
  for (size_t i = 0; i < (size_t)count; i++) {
    cr_frustum *frustum = &set->frusta[set->count++];
    *frustum = *section;
    frustum->length /= count;
    cr_add_scaled(section->origin, (double)i * frustum->length, section->axis, frustum->origin);
    for (size_t end = 0; end < 2; end++) {
      const double share = (double)(i + end) / count, rest = 1 - share;
      frustum->radii[end] = rest * radii[0] + share * radii[1];
      frustum->angles[end] = rest * angles[0] + share * angles[1];
      frustum->blends[end] = (float)(rest * section->blends[0] + share * section->blends[1]);
    }
  }
  return CR_OK;
}

static cr_status add_line(builder *self, size_t line, uint32_t operand, cr_report *report) {
  const cr_lines *sections = self->sections;
  section_end *ends = self->ends + self->end_count;
  bool begun = false;
  for (size_t point = cr_line_start(sections, line); point + 1 < cr_line_end(sections, line);
       point++) {
    cr_frustum section;
    if (!describe_section(self, point, &section))
      continue;
    section.operand = operand;
    const section_end start = cr_end_of(&section, 0, cr_lines_point(sections, point));
    if (begun)
      CR_TRY(cr_joint_add(self->set, &ends[1], &start, report));
    else
      ends[0] = start;
    CR_TRY(add_section(self, &section, report));
    ends[1] = cr_end_of(&section, 1, cr_lines_point(sections, point + 1));
    begun = true;
  }
  self->end_count += begun ? 2 : 0;
  return CR_OK;
}

static cr_status add_operand(builder *self, size_t number, cr_report *report) {
  cr_cylinder_set *set = self->set;
  const cr_expression *expression = &set->expression;
  const cr_set_term *term = &expression->terms[number];
  memset(self->wanted, 0, self->id_count);
  for (size_t i = 0; i < term->range_count; i++) {
    const cr_line_range range = expression->ranges[term->first_range + i];
    if (range.first < self->id_count)
      memset(self->wanted + range.first, 1,
             (range.end < self->id_count ? range.end : self->id_count) - range.first);
  }
  self->end_count = 0;
  const double share = 1 / (double)expression->count;
  cr_loop loop = {report, (double)number * share, (double)(number + 1) * share,
                  self->sections->count};
  for (size_t line = 0; line < self->sections->count; line++) {
    if (!self->wanted[self->ids ? (size_t)self->ids[line] : line])
      continue;
    if (!cr_loop_continues(&loop, line))
      return CR_CANCELLED;
    CR_TRY(add_line(self, line, (uint32_t)number, report));
    if (set->count > 4 * CR_MAX_SECTIONS)
      return CR_FAIL(
          report, CR_TOO_LARGE,
          "The Expression's operands have more than the limit of %d sections and joints.",
          4 * CR_MAX_SECTIONS);
  }
  return cr_joints_add_between(set, self->ends, self->end_count, report);
}

static cr_status build(builder *self, const cr_style *style, cr_report *report) {
  static const double identity[3][3] = {{1}, {0, 1}, {0, 0, 1}}, zero[3] = {0};
  cr_cylinder_set *set = self->set;
  bool twisted = false;
  CR_TRY(cr_lines_check(self->sections, report));
  CR_TRY(measure_sections(self, &twisted, report));
  CR_TRY(check_method(style, twisted, report));
  CR_TRY(copy_contour(self, &style->contour, report));
  // A line that a filter has removed since is empty.
  CR_TRY(cr_expression_parse(&set->expression, style->expression, MOST_IDS, report));
  CR_TRY(CR_ALLOCATE(self->wanted, self->id_count, report));
  CR_TRY(CR_ALLOCATE(self->ends, 2 * self->sections->count, report));
  CR_TRY(CR_RESERVE(set->frusta, set->capacity, 2 * cr_lines_point_count(self->sections), report));
  for (size_t number = 0; number < set->expression.count; number++)
    if (set->expression.terms[number].operation == CR_OPERAND)
      CR_TRY(add_operand(self, number, report));
  cr_bounds_clear(set->bounds);
  for (size_t i = 0; i < set->count; i++) {
    double bounds[6];
    cr_frustum_find_bounds(&set->frusta[i], identity, zero, bounds);
    cr_bounds_merge(set->bounds, bounds);
  }
  return CR_OK;
}

cr_status cr_cylinder_set_build(cr_cylinder_set *set, const cr_lines *sections, const double *ids,
                                const cr_style *style, cr_report *report) {
  *set = (cr_cylinder_set){
      .method = style->method, .exclusion = style->exclusion, .spacing = style->spacing};
  builder self = {set, sections, ids};
  const cr_status status = build(&self, style, report);
  free(self.wanted);
  free(self.ends);
  return status;
}

void cr_cylinder_set_release(cr_cylinder_set *set) {
  free(set->frusta);
  free(set->corners);
  cr_expression_release(&set->expression);
  *set = (cr_cylinder_set){0};
}
