// The four shapes that VTK's cells are mapped from.
#ifndef CR_REFERENCE_H
#define CR_REFERENCE_H

typedef enum { CR_UNIT_TETRAHEDRON, CR_UNIT_PYRAMID, CR_UNIT_WEDGE, CR_UNIT_CUBE } cr_form;

typedef struct {
  int corner_count, face_count;
  double corners[8][3];
  int faces[6][4]; // counter-clockwise from outside; a triangle ends with -1
} cr_reference;

extern const cr_reference cr_references[4];

// The mean of the corners that have their bit set.
void cr_reference_centre(cr_form form, unsigned corners, double centre[3]);

#endif
