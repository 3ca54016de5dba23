#include "Scene/Cells/families.h"

#include "Common/cell_type.h"
#include "Common/matrix.h"
#include "Common/vector.h"

// A node is the mean of the corners that its word lists; '*' is a pyramid's centroid. A function is
// the product of its letters: x, y and z; w, the remaining barycentric coordinate; and for a
// pyramid q = 1 - z, r = x / q, s = y / q, R = 1 - r r and S = 1 - s s.
#define TETRAHEDRON_EDGES "0 1 2 3 01 12 20 03 13 23 "
#define PYRAMID_EDGES "0 1 2 3 4 01 12 23 30 04 14 24 34 "
#define WEDGE_RIMS "0 1 2 3 4 5 01 12 20 34 45 53 "
#define CUBE_EDGES "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 "
#define QUADRATIC "1 x y z xx yy zz xy xz yz "
#define WEDGE_12 "1 x y xx xy yy z xz yz xxz xyz yyz "
#define WEDGE_18 WEDGE_12 "zz xzz yzz xxzz xyzz yyzz "
#define CUBE_20 QUADRATIC "xyz xxy xxz xyy yyz xzz yzz xxyz xyyz xyzz "
#define CUBE_24 CUBE_20 "xxzz yyzz xxyzz xyyzz "

static const struct {
  int type, size;
  cr_form form;
  int degree;
  const char *nodes, *functions;
} families[CR_FAMILIES] = {
    {CR_LAGRANGE_TETRAHEDRON, 15, CR_UNIT_TETRAHEDRON, 4, TETRAHEDRON_EDGES "012 013 123 023 0123 ",
     QUADRATIC "xyz xyw xzw yzw xyzw "},
    {CR_PYRAMID, 5, CR_UNIT_PYRAMID, 0, PYRAMID_EDGES, "1 x y z xs "},
    // Bedrosian's functions, which hold every quadratic. VTK's own agree with them on the faces.
    {CR_QUADRATIC_PYRAMID, 13, CR_UNIT_PYRAMID, 0, PYRAMID_EDGES, QUADRATIC "xs xxs yyr "},
    {CR_TRIQUADRATIC_PYRAMID, 19, CR_UNIT_PYRAMID, 0, PYRAMID_EDGES "0123 014 124 234 304 * ",
     QUADRATIC "xs xxs yyr xyrs zqyR zyyR zqxS zxxS zqRS "},
    {CR_WEDGE, 6, CR_UNIT_WEDGE, 2, WEDGE_RIMS, "1 x y z xz yz "},
    {CR_QUADRATIC_LINEAR_WEDGE, 12, CR_UNIT_WEDGE, 3, WEDGE_RIMS, WEDGE_12},
    {CR_QUADRATIC_WEDGE, 15, CR_UNIT_WEDGE, 3, WEDGE_RIMS "03 14 25 ", WEDGE_18},
    {CR_BIQUADRATIC_QUADRATIC_WEDGE, 18, CR_UNIT_WEDGE, 4, WEDGE_RIMS "03 14 25 0134 1245 2053 ",
     WEDGE_18},
    {CR_LAGRANGE_WEDGE, 21, CR_UNIT_WEDGE, 5, WEDGE_RIMS "03 14 25 012 345 0134 1245 2053 012345 ",
     WEDGE_18 "xyw xywz xywzz "},
    {CR_HEXAHEDRON, 8, CR_UNIT_CUBE, 3, CUBE_EDGES, "1 x y z xy xz yz xyz "},
    {CR_QUADRATIC_HEXAHEDRON, 20, CR_UNIT_CUBE, 4, CUBE_EDGES, CUBE_20},
    {CR_BIQUADRATIC_QUADRATIC_HEXAHEDRON, 24, CR_UNIT_CUBE, 5, CUBE_EDGES "0347 1256 0145 2367 ",
     CUBE_24},
    {CR_TRIQUADRATIC_HEXAHEDRON, 27, CR_UNIT_CUBE, 6,
     CUBE_EDGES "0347 1256 0145 2367 0123 4567 01234567 ", CUBE_24 "xxyy xxyyz xxyyzz "},
};

int cr_family_find(int type, size_t size) {
  for (int number = 0; number < CR_FAMILIES; number++)
    if (families[number].type == type && (size_t)families[number].size == size)
      return number;
  return -1;
}

void cr_family_evaluate(const cr_family *family, const double place[3], double *values) {
  double letters[128];
  letters['1'] = 1;
  letters['x'] = place[0];
  letters['y'] = place[1];
  letters['z'] = place[2];
  letters['w'] = 1 - place[0] - place[1] - (family->form == CR_UNIT_WEDGE ? 0 : place[2]);
  if (family->form == CR_UNIT_PYRAMID) {
    const double q = 1 - place[2], inverse = q > 1e-12 ? 1 / q : 0;
    letters['q'] = q;
    letters['r'] = cr_clamp(place[0] * inverse, -2, 2);
    letters['s'] = cr_clamp(place[1] * inverse, -2, 2);
    letters['R'] = 1 - letters['r'] * letters['r'];
    letters['S'] = 1 - letters['s'] * letters['s'];
  }
  const char *letter = family->functions;
  for (int i = 0; i < family->size; i++, letter++) {
    double product = 1;
    while (*letter != ' ')
      product *= letters[(int)*letter++];
    values[i] = product;
  }
}

cr_status cr_family_init(cr_family *family, int number, cr_report *report) {
  *family = (cr_family){families[number].form, families[number].size, families[number].degree,
                        families[number].functions};
  const char *digit = families[number].nodes;
  for (int node = 0; node < family->size; node++, digit++) {
    unsigned corners = 0;
    for (; *digit != ' '; digit++)
      corners |= *digit == '*' ? 0 : 1U << (*digit - '0');
    double place[3] = {0, 0, 0.25};
    if (corners)
      cr_reference_centre(family->form, corners, place);
    cr_family_evaluate(family, place, family->inverse + node * family->size);
  }
  return cr_matrix_invert(family->inverse, family->size, report);
}
