// Small dense matrices, by rows.
#pragma once

#include "Common/report.h"

// In place.
cr_status cr_matrix_invert(double *matrix, int size, cr_report *report);

// product (rows x columns) = a (rows x inner) b (inner x columns)
void cr_matrix_multiply(const double *a, const double *b, size_t rows, size_t inner, size_t columns,
                        double *product);
