#include "RayCast/Cylinders/strip.h"

#include "Common/memory.h"
#include "Scene/Cylinders/contour.h"

cr_status cr_strip_init(cr_strip *strip, const cr_cylinder_set *body, const cr_view *view,
                        int first_row, cr_report *report) {
  const size_t vectors = ((size_t)view->size[0] + CR_STRIP_ALIGNMENT - 1) / CR_STRIP_ALIGNMENT;
  *strip = (cr_strip){body, report, first_row, vectors * CR_STRIP_ALIGNMENT,
                      .merges = body->exclusion && body->contour.kind != CR_POLYGON};
  const size_t places = strip->stride * CR_STRIP_ROWS;
  CR_TRY(CR_ALLOCATE(strip->latest, places, report));
  CR_TRY(cr_memory_allocate_aligned(&strip->froms, 2 * places, sizeof(double), report));
  strip->tos = strip->froms + places;
  for (size_t place = 0; place < places; place++) {
    strip->froms[place] = INFINITY;
    strip->tos[place] = -INFINITY;
  }
  return CR_OK;
}

void cr_strip_release(cr_strip *strip) {
  free(strip->froms);
  free(strip->latest);
  free(strip->hits);
}

cr_status cr_strip_add(cr_strip *strip, size_t place, double from, double to) {
  if (strip->count == strip->capacity) {
    if (strip->count > UINT32_MAX / 2)
      return CR_FAIL(strip->report, CR_TOO_LARGE, "The rays meet too many sections to sort.");
    CR_TRY(CR_RESERVE(strip->hits, strip->capacity, strip->count + 1024, strip->report));
  }
  strip->hits[strip->count++] = (cr_hit){from, to, strip->operand, strip->latest[place]};
  strip->latest[place] = (uint32_t)strip->count;
  return CR_OK;
}

cr_status cr_strip_change_operand(cr_strip *strip, uint32_t operand) {
  for (size_t place = 0; place < strip->stride * CR_STRIP_ROWS; place++)
    if (strip->tos[place] > strip->froms[place]) {
      CR_TRY(cr_strip_add(strip, place, strip->froms[place], strip->tos[place]));
      strip->froms[place] = INFINITY;
      strip->tos[place] = -INFINITY;
    }
  strip->operand = operand;
  return CR_OK;
}

// In the contour's plane the ray is a line, with the homogeneous coordinates start + t step. Writes
// where it crosses the polygon between `from` and `to`, in order.
static size_t cross_polygon(const cr_contour *contour, const double start[3], const double step[3],
                            double from, double to, double *crossings) {
  double line[3], edge[3];
  cr_cross(start, step, line);
  const double *corners = contour->corners[0], *last = corners + 2 * contour->corner_count - 2;
  size_t count = 0;
  for (const double *a = last, *b = corners; b <= last; a = b, b += 2) {
    const double ends[2][3] = {{a[0], a[1], 1}, {b[0], b[1], 1}};
    if ((cr_dot(line, ends[0]) > 0) == (cr_dot(line, ends[1]) > 0))
      continue;
    cr_cross(ends[0], ends[1], edge);
    const double t = -cr_dot(edge, start) / cr_dot(edge, step);
    if (!(t > from && t < to))
      continue;
    size_t at = count++;
    for (; at > 0 && crossings[at - 1] > t; at--)
      crossings[at] = crossings[at - 1];
    crossings[at] = t;
  }
  return count;
}

cr_status cr_strip_add_within(cr_strip *strip, const cr_sighting *chunk, int x, int y, double from,
                              double to) {
  const cr_contour *contour = &strip->body->contour;
  const size_t place = (size_t)(y - strip->first_row) * strip->stride + (size_t)x;
  if (contour->kind != CR_POLYGON)
    return cr_strip_add(strip, place, chunk->depth + from, chunk->depth + to);
  const double pixel[3] = {x - chunk->centre[0], y - chunk->centre[1], 1};
  double start[3], step[3], crossings[CR_MAX_CORNERS + 1];
  for (int form = CR_FORM_X; form <= CR_FORM_RADIUS; form++) {
    start[form] = cr_dot(chunk->values[form], pixel);
    step[form] = cr_dot(chunk->rates[form], pixel);
  }
  const size_t count = cross_polygon(contour, start, step, from, to, crossings);
  crossings[count] = to;
  // Each middle is tested, because a ray through a corner would upset a count of crossings.
  for (size_t i = 0; i <= count; from = crossings[i++]) {
    double middle[3];
    cr_add_scaled(start, (from + crossings[i]) / 2, step, middle);
    if (!cr_contour_holds(contour, 0, middle[0] / middle[2], middle[1] / middle[2]))
      continue;
    const cr_interval found = {chunk->depth + from, chunk->depth + crossings[i]};
    cr_hit *latest = strip->latest[place] ? &strip->hits[strip->latest[place] - 1] : NULL;
    if (latest && strip->body->exclusion && latest->operand == strip->operand &&
        found.from <= latest->to + strip->slack && found.to >= latest->from - strip->slack) {
      latest->from = cr_min(latest->from, found.from);
      latest->to = cr_max(latest->to, found.to);
    } else {
      CR_TRY(cr_strip_add(strip, place, found.from, found.to));
    }
  }
  return CR_OK;
}
