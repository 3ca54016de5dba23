#include "Scene/geometries.h"

#include "Common/vector.h"

// Any cell can be split into tetrahedra, so they come first and are asked last.
const cr_geometry *const cr_geometries[CR_GEOMETRIES] = {
    [CR_TETRAHEDRA] = &cr_tetrahedra,
    [CR_HEXAHEDRA] = &cr_hexahedra,
    [CR_VOXELS] = &cr_voxels,
    [CR_LATTICE] = &cr_lattice,
};

cr_status cr_source_refuse_infinity(const cr_source *source, int field, size_t tuple,
                                    cr_report *report) {
  return CR_FAIL(report, CR_BAD_INPUT, "The %s is infinite at %s %zu. Use NaN for empty space.",
                 source->for_looks      ? "array"
                 : field == CR_EMISSION ? "emission"
                                        : "attenuation",
                 cr_field_is_at_points(&source->fields[field]) ? "point" : "cell", tuple);
}

void cr_leaf_gradients(const cr_leaf *leaf, int cell, const double data_to_eye[3][3],
                       float gradients[3][3]) {
  const cr_frame frame = cr_geometries[leaf->kind]->frame(leaf, cell);
  double axes[3][3], normals[3][3], largest = 1e-300;
  for (int a = 0; a < 3; a++)
    for (int k = 0; k < 3; k++)
      axes[a][k] = cr_dot(data_to_eye[k], frame.axes[a]);
  for (int a = 0; a < 3; a++) {
    cr_cross(axes[(a + 1) % 3], axes[(a + 2) % 3], normals[a]);
    largest = cr_max(largest, cr_norm(normals[a]));
  }
  for (int a = 0; a < 3; a++)
    for (int k = 0; k < 3; k++)
      gradients[a][k] = (float)(normals[a][k] / largest);
}
