#include "Scene/Cylinders/cylinder_set.h"

#include "Common/arrays.h"
#include "Common/memory.h"

#include <string.h>

// A long, thin section fills little of its box. It is cut into frusta this many radii long, but not
// into more than so many across the set, or so many more in all.
enum { FRUSTUM_RADII = 8, FRUSTA_ACROSS = 128, SPARE_FRUSTA = 200000 };
enum { MOST_IDS = 100000000 };
// A prism that goes this far round a bend is short of the arc by 1 - cos(pi / 48): 0.2% of a
// radius.
#define PRISM_ANGLE (M_PI / 24)
// Of the bend's sine: what rounding leaves of a straight line.
#define STRAIGHT 1e-13
// The cosine of 5 degrees. Lines that leave a point so close share a trunk, as VMTK's do.
#define TOGETHER 0.996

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

// From the boxes of the discs at its ends (Hall, section 3.2 and appendix A).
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

// The start (`side` 0) or the end (1) of a section.
typedef struct {
  cr_frustum section;
  const double *point;
  int side;
  uint32_t junction; // where it is also that of a line
} section_end;

// What no section covers at a junction lies beyond all of their ends, and so in the wedge between
// any two. The two thickest serve for all.
typedef struct {
  const section_end *thickest[2];
} junction;

typedef struct {
  cr_cylinder_set *set;
  cr_cylinders input;
  bool twisted;
  double contour_radius, shortest_frustum;
  uint32_t (*line_junctions)[2];
  junction *junctions;
  size_t id_count, end_count;
  uint8_t *wanted;   // by id, for the current operand
  section_end *ends; // of its lines
} builder;

static double radius_at(const section_end *end) {
  return end->section.radii[end->side];
}

// The joint has the contour of the first end, and the lesser radius. The bend is travelled in the
// direction of the first end's line, or its contour would be mirrored.
static cr_status add_joint(cr_cylinder_set *set, const section_end *first,
                           const section_end *second, cr_report *report) {
  const cr_frustum *section = &first->section;
  double other[3];
  for (int k = 0; k < 3; k++)
    other[k] = (first->side == second->side ? -1 : 1) * second->section.axis[k];
  const cr_bend bend =
      first->side ? cr_bend_between(section->axis, other) : cr_bend_between(other, section->axis);
  const double radius = cr_min(radius_at(first), radius_at(second));
  if (bend.sine < STRAIGHT || radius == 0)
    return CR_OK;
  cr_frustum joint = {
      .cosine = bend.cosine, bend.sine, {radius, radius}, .operand = section->operand};
  memcpy(joint.origin, first->point, sizeof joint.origin);
  memcpy(joint.axis, bend.middle, sizeof joint.axis);
  memcpy(joint.across, bend.binormal, sizeof joint.across);
  int count = 1;
  if (!set->round) {
    const double half = atan2(bend.sine, bend.cosine);
    count = (int)ceil(2 * half / PRISM_ANGLE);
    joint.cosine = cos(half / count);
    joint.sine = sin(half / count);
    joint.blends[0] = joint.blends[1] = section->blends[first->side];
    joint.angles[0] = joint.angles[1] =
        section->angles[first->side] +
        cr_angle_about(section->axis, bend.binormal, section->across);
  }
  CR_TRY(CR_RESERVE(set->frusta, set->capacity, set->count + (size_t)count, report));
  for (int i = 0; i < count; i++) {
    if (count > 1)
      cr_bend_direction(&bend, (i + 0.5) / count, joint.axis);
    set->frusta[set->count++] = joint;
  }
  return CR_OK;
}

static bool run_together(const section_end *a, const section_end *b) {
  return (a->side == b->side ? 1 : -1) * cr_dot(a->section.axis, b->section.axis) > TOGETHER;
}

// Adds a joint wherever lines of the current operand meet, and leaves the junctions empty again.
static cr_status join_lines(const builder *self, cr_report *report) {
  for (const section_end *end = self->ends; end < self->ends + self->end_count; end++) {
    const section_end **thickest = self->junctions[end->junction].thickest;
    const section_end **rival = &thickest[thickest[0] && !run_together(thickest[0], end)];
    if (!*rival || radius_at(end) > radius_at(*rival))
      *rival = end;
    if (thickest[1] && radius_at(thickest[1]) > radius_at(thickest[0]))
      self->junctions[end->junction] = (junction){{thickest[1], thickest[0]}};
  }
  for (const section_end *end = self->ends; end < self->ends + self->end_count; end++) {
    junction *at = &self->junctions[end->junction];
    if (at->thickest[1])
      CR_TRY(add_joint(self->set, at->thickest[0], at->thickest[1], report));
    *at = (junction){0};
  }
  return CR_OK;
}

static cr_status add_section(const builder *self, const cr_frustum *section, cr_report *report) {
  cr_cylinder_set *set = self->set;
  const double *radii = section->radii, *angles = section->angles;
  const double thickest = cr_max(radii[0], radii[1]);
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
  const cr_lines *sections = self->input.sections;
  const bool round = self->set->round;
  section_end *ends = self->ends + self->end_count;
  bool begun = false;
  for (size_t point = cr_line_start(sections, line); point + 1 < cr_line_end(sections, line);
       point++) {
    cr_frustum section = {.cosine = 1, .operand = operand};
    section.length = cr_lines_direction(sections, point, section.axis);
    if (section.length < 1e-100)
      continue;
    memcpy(section.origin, cr_lines_point(sections, point), sizeof section.origin);
    cr_perpendicular(section.axis, round ? section.across : sections->axes + 3 * point,
                     section.across);
    for (size_t end = 0; end < 2; end++) {
      section.radii[end] = self->contour_radius * sections->radii[point + end];
      section.angles[end] = round ? 0 : sections->twists[point + end] * M_PI / 180;
      section.blends[end] = round ? 0 : (float)sections->blends[point + end];
    }
    const section_end start = {section, cr_lines_point(sections, point), 0,
                               self->line_junctions[line][0]};
    if (begun)
      CR_TRY(add_joint(self->set, &ends[1], &start, report));
    else
      ends[0] = start;
    CR_TRY(add_section(self, &section, report));
    ends[1] = (section_end){section, start.point + 3, 1, self->line_junctions[line][1]};
    begun = true;
  }
  self->end_count += begun ? 2 : 0;
  return CR_OK;
}

static cr_status add_operand(builder *self, size_t number, cr_report *report) {
  const cr_expression *expression = &self->set->expression;
  const cr_set_term *term = &expression->terms[number];
  memset(self->wanted, 0, self->id_count);
  for (size_t i = 0; i < term->range_count; i++) {
    const cr_line_range range = expression->ranges[term->first_range + i];
    if (range.first < self->id_count)
      memset(self->wanted + range.first, 1,
             (range.end < self->id_count ? range.end : self->id_count) - range.first);
  }
  self->end_count = 0;
  const double share = 1 / (double)expression->count, from = (double)number * share;
  cr_loop loop = {report, from, (double)(number + 1) * share, self->input.sections->count};
  for (size_t line = 0; line < loop.total; line++) {
    if (!self->wanted[self->input.ids ? (size_t)self->input.ids[line] : line])
      continue;
    if (!cr_loop_continues(&loop, line))
      return CR_CANCELLED;
    CR_TRY(add_line(self, line, (uint32_t)number, report));
    if (self->set->count > 4 * CR_MAX_SECTIONS)
      return CR_FAIL(
          report, CR_TOO_LARGE,
          "The Expression's operands have more than the limit of %d sections and joints.",
          4 * CR_MAX_SECTIONS);
  }
  return join_lines(self, report);
}

static cr_status check_matter(const cr_field *field, const char *name, cr_report *report) {
  const cr_array *values = &field->values;
  CR_TRY(cr_field_check(field, values->tuples, values->tuples, report));
  if (values->data && (!values->tuples || (unsigned)values->type > CR_UINT64 ||
                       (unsigned)field->location > CR_AT_CELLS))
    return CR_FAIL(report, CR_BAD_INPUT, "The cylinders' matter must be a tuple of plain values.");
  const size_t width = (size_t)values->components;
  for (size_t tuple = 1; values->data && tuple < values->tuples; tuple++)
    for (size_t k = 0; k < width; k++) {
      const double first = cr_array_get(values, k); // the rest may differ by a float's rounding
      if (!(fabs(cr_array_get(values, tuple * width + k) - first) <= 1e-6 * fabs(first)))
        return CR_FAIL(report, CR_BAD_INPUT,
                       "The attenuation and the emission must each be the same all over one set of "
                       "cylinders. For several kinds of matter, group several sets.");
    }
  for (int band = 0; band < cr_field_bands(field); band++)
    if (!isfinite(cr_field_get(field, 0, band)))
      return CR_FAIL(report, CR_BAD_INPUT, "The cylinders' %s must be finite, not %g.", name,
                     cr_field_get(field, 0, band));
  return CR_OK;
}

static cr_status measure_sections(builder *self, cr_report *report) {
  const cr_lines *sections = self->input.sections;
  double bounds[6], length = 0;
  cr_bounds_clear(bounds);
  for (size_t line = 0; line < sections->count; line++) {
    const double id = self->input.ids ? self->input.ids[line] : (double)line;
    if (!(id >= 0 && id < MOST_IDS))
      return CR_FAIL(report, CR_BAD_INPUT, "The LineId %g must lie between 0 and %d.", id,
                     MOST_IDS);
    self->id_count = (size_t)cr_max((double)self->id_count, id + 1);
    for (size_t at = cr_line_start(sections, line); at + 1 < cr_line_end(sections, line); at++) {
      cr_bounds_add(bounds, cr_lines_point(sections, at));
      cr_bounds_add(bounds, cr_lines_point(sections, at + 1));
      length += cr_distance(cr_lines_point(sections, at), cr_lines_point(sections, at + 1));
      self->twisted |= sections->twists && sections->twists[at] != sections->twists[at + 1];
    }
  }
  self->shortest_frustum =
      cr_max(cr_bounds_diagonal(bounds) / FRUSTA_ACROSS, length / SPARE_FRUSTA);
  return CR_OK;
}

// Checks it, and fills in the set's options and its expression.
static cr_status read_input(builder *self, const cr_cylinders *given, cr_report *report) {
  const cr_cylinders *input = &self->input;
  cr_cylinder_set *set = self->set;
  *set = (cr_cylinder_set){0};
  CR_TRY(CR_READ_SIZED(self->input, given, cr_cylinders, report));
  CR_TRY(check_matter(&input->attenuation, "attenuation", report));
  CR_TRY(check_matter(&input->emission, "emission", report));
  CR_TRY(cr_sections_check(input->sections, &input->contour, report));
  CR_TRY(measure_sections(self, report));
  *set = (cr_cylinder_set){.contour = input->contour,
                           .method = input->method,
                           .round = cr_contour_is_round(&input->contour),
                           .exclusion = !input->no_exclusion,
                           .spacing = input->spacing};
  if (set->method != CR_EXACT && set->method != CR_DROPLETS)
    return CR_FAIL(report, CR_BAD_INPUT, "Method %d is unknown.", (int)set->method);
  if (!(set->spacing >= 0 && set->spacing <= CR_MAX_COORDINATE))
    return CR_FAIL(report, CR_BAD_INPUT, "DropletSpacing must lie between 0 and %g, not %g.",
                   CR_MAX_COORDINATE, set->spacing);
  if (set->method == CR_EXACT && !set->round &&
      (self->twisted || !cr_contour_keeps_shape(&set->contour)))
    return CR_FAIL(report, CR_BAD_INPUT,
                   "A contour that %s along a line is beyond the method 'Exact'. Set Method to "
                   "'Droplets'.",
                   self->twisted ? "twists" : "changes its shape");
  return cr_expression_parse(&set->expression, input->expression,
                             input->ids ? MOST_IDS : input->sections->count, report);
}

cr_status cr_cylinders_check(const cr_cylinders *cylinders, cr_report *report) {
  cr_cylinder_set set;
  const cr_status status = read_input(&(builder){&set}, cylinders, report);
  cr_cylinder_set_release(&set);
  return status;
}

static cr_status build(builder *self, const cr_cylinders *cylinders, cr_report *report) {
  static const double identity[3][3] = {{1}, {0, 1}, {0, 0, 1}}, zero[3] = {0};
  CR_TRY(read_input(self, cylinders, report));
  cr_cylinder_set *set = self->set;
  const cr_lines *sections = self->input.sections;
  const size_t numbers = set->contour.kind == CR_POLYGON ? 2 * set->contour.corner_count : 0;
  self->contour_radius = cr_contour_find_radius(&set->contour);
  CR_TRY(CR_ALLOCATE(set->corners, 2 * numbers, report));
  for (size_t end = 0; end < 2; end++) {
    for (size_t i = 0; i < numbers; i++)
      set->corners[end * numbers + i] = set->contour.corners[end][i] / self->contour_radius;
    set->contour.corners[end] = set->corners + end * numbers;
  }
  CR_TRY(CR_ALLOCATE(self->wanted, self->id_count, report));
  CR_TRY(CR_ALLOCATE(self->ends, 2 * sections->count, report));
  CR_TRY(CR_ALLOCATE(self->junctions, 2 * sections->count, report));
  CR_TRY(cr_lines_find_junctions(sections, &self->line_junctions, report));
  const size_t points = cr_line_start(sections, sections->count);
  CR_TRY(CR_RESERVE(set->frusta, set->capacity, 2 * points, report));
  for (size_t number = 0; number < set->expression.count; number++)
    if (set->expression.terms[number].operation == CR_OPERAND)
      CR_TRY(add_operand(self, number, report));
  cr_bounds_clear(set->bounds);
  for (size_t i = 0; i < set->count; i++) {
    double bounds[6];
    cr_frustum_find_bounds(&set->frusta[i], identity, zero, bounds);
    cr_bounds_merge(set->bounds, bounds);
  }
  set->bytes = set->count * sizeof *set->frusta;
  return CR_OK;
}

cr_status cr_cylinder_set_build(cr_cylinder_set *set, const cr_cylinders *cylinders,
                                cr_report *report) {
  builder self = {set};
  const cr_status status = build(&self, cylinders, report);
  CR_FREE(self.line_junctions, self.junctions, self.wanted, self.ends);
  return status;
}

void cr_cylinder_set_release(cr_cylinder_set *set) {
  CR_FREE(set->frusta, set->corners);
  cr_expression_release(&set->expression);
  *set = (cr_cylinder_set){0};
}
