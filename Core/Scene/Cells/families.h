// VTK's cells of a fixed size, each as a space of functions that is interpolated at its nodes.
#ifndef CR_FAMILIES_H
#define CR_FAMILIES_H

#include "Common/report.h"
#include "Scene/Cells/reference.h"

enum { CR_FAMILIES = 13, CR_MAX_FAMILY_SIZE = 27 };

typedef struct {
  cr_form form;
  int size;   // 0 until it is made
  int degree; // the highest of its functions; 0 if they are not all polynomials
  const char *functions;
  // size x size: the weight of each node in the coefficient of each function.
  double inverse[CR_MAX_FAMILY_SIZE * CR_MAX_FAMILY_SIZE];
} cr_family;

// -1 where there is none.
int cr_family_find(int type, size_t size);

cr_status cr_family_init(cr_family *family, int number, cr_report *report);

void cr_family_evaluate(const cr_family *family, const double place[3], double *values);

#endif
