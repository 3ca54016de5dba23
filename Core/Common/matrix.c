#include "Common/matrix.h"

#include "Common/memory.h"

#include <lapacke.h>

cr_status cr_matrix_invert(double *matrix, int size, cr_report *report) {
  lapack_int *pivots = NULL;
  double *work = NULL;
  cr_status status = CR_ALLOCATE(pivots, (size_t)size, report);
  CR_THEN(status, CR_ALLOCATE(work, (size_t)size, report));
  // The inverse of the transpose is the transpose of the inverse, so the layout does not matter.
  if (status == CR_OK &&
      (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, size, size, matrix, size, pivots) != 0 ||
       LAPACKE_dgetri_work(LAPACK_COL_MAJOR, size, matrix, size, pivots, work, size) != 0))
    status = CR_FAIL(report, CR_BAD_INPUT, "LAPACK could not invert a matrix.");
  CR_FREE(pivots, work);
  return status;
}

// Fills as many runs of `run` columns as there is room for, with the sums held in registers.
static inline __attribute__((always_inline)) size_t multiply_runs(const double *a, const double *b,
                                                                  size_t inner, size_t column,
                                                                  size_t columns, const size_t run,
                                                                  double *product) {
  for (; column + run <= columns; column += run) {
    double sums[8] = {0};
    for (size_t i = 0; i < inner; i++)
#pragma omp simd
      for (size_t k = 0; k < run; k++)
        sums[k] += a[i] * b[i * columns + column + k];
    for (size_t k = 0; k < run; k++)
      product[column + k] = sums[k];
  }
  return column;
}

// The matrices are too small for a call of BLAS to pay.
void cr_matrix_multiply(const double *a, const double *b, size_t rows, size_t inner, size_t columns,
                        double *product) {
  for (size_t row = 0; row < rows; row++, a += inner, product += columns) {
    size_t column = multiply_runs(a, b, inner, 0, columns, 8, product);
    column = multiply_runs(a, b, inner, column, columns, 4, product);
    column = multiply_runs(a, b, inner, column, columns, 3, product);
    multiply_runs(a, b, inner, column, columns, 1, product);
  }
}
