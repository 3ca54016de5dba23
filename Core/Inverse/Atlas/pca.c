// The samples are read where they lie, a chunk at a time, and every sum has a fixed order, so that
// threads never change a result.
#include "Inverse/Atlas/pca.h"

#include "Common/arrays.h"
#include "Common/bernstein.h"
#include "Common/matrix.h"
#include "Common/memory.h"
#include "Common/vector.h"

#include <lapacke.h>
#include <string.h>

// Values of each sample in a chunk: a hundred samples' stay in the cache.
enum { CHUNK = 640, ROWS_AT_ONCE = 4 };

// Inner products square the data, so eigenvalues far below the largest have few digits left.
#define SMALLEST_SHARE 1e-12

typedef struct {
  const cr_population *population;
  size_t width, length, stride; // values in a tuple, in a sample, and in a full chunk
  double *chunk;                // samples x stride, less the mean; then some rows of zeros
  double *products;             // samples x samples; later, an eigenvector a row
  double *eigenvalues;          // ascending
} analysis;

static size_t chunk_size(const analysis *self, size_t first) {
  return self->length - first < self->stride ? self->length - first : self->stride;
}

cr_status cr_arrays_average(const cr_array *arrays, size_t count, double *mean, bool *agree,
                            cr_report *report) {
  bool same = arrays && count && arrays->components > 0;
  for (size_t number = 0; number < count && same; number++)
    same = arrays[number].data && arrays[number].tuples == arrays->tuples &&
           arrays[number].components == arrays->components;
  if (!same)
    return CR_FAIL(report, CR_BAD_INPUT, "The arrays are missing, or differ in size.");
  const size_t length = arrays->tuples * (size_t)arrays->components;
  for (size_t number = 1; number < count && agree; number++)
    for (size_t i = 0; i < length && same; i++) {
      const double first = cr_array_get(arrays, i), other = cr_array_get(&arrays[number], i);
      same = first == other || (isnan(first) && isnan(other));
    }
  if (agree)
    *agree = same;
  if (!mean)
    return CR_OK;
#pragma omp parallel for
  for (size_t first = 0; first < length; first += CHUNK) {
    const size_t end = length - first < CHUNK ? length : first + CHUNK;
    memset(mean + first, 0, (end - first) * sizeof *mean);
    for (size_t number = 0; number < count; number++) {
      const cr_array array = arrays[number];
      for (size_t i = first; i < end; i++)
        mean[i] += cr_array_get(&array, i);
    }
    for (size_t i = first; i < end; i++)
      mean[i] /= (double)count;
  }
  return CR_OK;
}

static void load_row(const analysis *self, const double *mean, size_t sample, size_t first) {
  double *row = self->chunk + sample * self->stride;
  const size_t size = chunk_size(self, first);
  for (size_t i = 0; i < size; i++) {
    const double value = cr_array_get(&self->population->samples[sample], first + i);
    row[i] = isnan(mean[first + i]) ? 0 : value - mean[first + i];
  }
  memset(row + size, 0, (self->stride - size) * sizeof *row);
}

static void weigh_row(const analysis *self, size_t sample, size_t first) {
  const cr_population *population = self->population;
  double *row = self->chunk + sample * self->stride, tuple[CR_MAX_COEFFICIENTS];
  for (size_t i = 0; i < chunk_size(self, first) && population->weights; i += self->width) {
    cr_matrix_multiply(row + i, population->factor, 1, self->width, self->width, tuple);
    const double weight = population->weights[(first + i) / self->width];
    for (size_t k = 0; k < self->width; k++)
      row[i + k] = weight * tuple[k];
  }
  for (size_t i = 0; i < self->stride; i++)
    row[i] *= population->scale;
}

// With the samples up to this one.
static void add_products(const analysis *self, size_t sample) {
  const size_t stride = self->stride;
  const double *row = self->chunk + sample * stride;
  for (size_t other = 0; other <= sample; other += ROWS_AT_ONCE) {
    const double *rows = self->chunk + other * stride;
    double a = 0, b = 0, c = 0, d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
    for (size_t i = 0; i < stride; i++) {
      a += row[i] * rows[i];
      b += row[i] * rows[stride + i];
      c += row[i] * rows[2 * stride + i];
      d += row[i] * rows[3 * stride + i];
    }
    const double sums[ROWS_AT_ONCE] = {a, b, c, d};
    for (size_t k = 0; k < ROWS_AT_ONCE && other + k <= sample; k++)
      self->products[sample * self->population->count + other + k] += sums[k];
  }
}

static cr_status find_products(const analysis *self, const double *mean, cr_report *report) {
  const size_t count = self->population->count;
  cr_loop loop = {.report = report, .from = 0.1, .to = 0.7, .total = self->length};
  for (size_t first = 0; first < self->length && cr_loop_continues(&loop, first);
       first += self->stride) {
#pragma omp parallel if (count > 16)
    {
#pragma omp for
      for (size_t sample = 0; sample < count; sample++) {
        load_row(self, mean, sample, first);
        weigh_row(self, sample, first);
      }
#pragma omp for schedule(static, 1) nowait
      for (size_t sample = 0; sample < count; sample++)
        add_products(self, sample);
    }
  }
  return cr_loop_status(&loop);
}

static cr_status decompose(const analysis *self, cr_report *report) {
  const int count = (int)self->population->count;
  if (!cr_all_finite(self->products, count * count))
    return CR_FAIL(report, CR_BAD_INPUT, "The subjects' values are infinite, or too large.");
  // The lower triangle by rows is the upper one by columns.
  if (LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', count, self->products, count,
                         self->eigenvalues, self->eigenvalues + count, 3 * count) != 0)
    return CR_FAIL(report, CR_BAD_INPUT, "LAPACK could not find the modes.");
  return CR_OK;
}

static double *eigenvector(const analysis *self, size_t mode) {
  return self->products + (self->population->count - 1 - mode) * self->population->count;
}

// A mode points towards the subject that lies farthest along it; of equals, the first.
static double sign_of(const double *vector, size_t count) {
  double farthest = 0;
  for (size_t i = 0; i < count; i++)
    farthest = fabs(vector[i]) > (1 + 1e-6) * fabs(farthest) ? vector[i] : farthest;
  return farthest < 0 ? -1 : 1;
}

// Leaves in each kept eigenvector the share of each sample in its mode.
static cr_status keep_modes(const analysis *self, size_t most, cr_statistics *statistics,
                            cr_report *report) {
  const size_t count = self->population->count;
  const double freedom = (double)count - 1, *largest = self->eigenvalues + count - 1;
  const double least = cr_max(SMALLEST_SHARE * *largest, freedom * pow(self->population->noise, 2));
  size_t kept = 0;
  for (size_t mode = 0; mode + 1 < count && *(largest - mode) > least; mode++) {
    statistics->total_variance += *(largest - mode) / freedom;
    kept += mode < most;
  }
  CR_TRY(cr_memory_check((double)kept * (double)self->length * sizeof(double), "The modes",
                         "Ask for fewer.", report));
  CR_TRY(CR_ALLOCATE(statistics->modes, kept, report));
  CR_TRY(CR_ALLOCATE(statistics->variances, kept, report));
  CR_TRY(CR_ALLOCATE(statistics->scores, kept * count, report));
  statistics->count = kept;
  for (size_t mode = 0; mode < kept; mode++) {
    CR_TRY(CR_ALLOCATE(statistics->modes[mode], self->length, report));
    statistics->variances[mode] = *(largest - mode) / freedom;
    double *vector = eigenvector(self, mode);
    const double factor = sign_of(vector, count) / sqrt(freedom);
    for (size_t sample = 0; sample < count; sample++) {
      vector[sample] *= factor;
      statistics->scores[sample * kept + mode] = vector[sample] * freedom;
    }
  }
  return CR_OK;
}

static cr_status find_modes(const analysis *self, cr_statistics *statistics, cr_report *report) {
  const size_t count = self->population->count;
  cr_loop loop = {.report = report, .from = 0.7, .to = 1, .total = self->length};
  for (size_t first = 0;
       first < self->length && statistics->count && cr_loop_continues(&loop, first);
       first += self->stride) {
    const size_t size = chunk_size(self, first);
#pragma omp parallel if (count > 16)
    {
#pragma omp for
      for (size_t sample = 0; sample < count; sample++)
        load_row(self, statistics->mean, sample, first);
#pragma omp for nowait
      for (size_t mode = 0; mode < statistics->count; mode++) {
        double *values = statistics->modes[mode] + first;
        for (size_t sample = 0; sample < count; sample++) {
          const double share = eigenvector(self, mode)[sample];
#pragma omp simd
          for (size_t i = 0; i < size; i++)
            values[i] += share * self->chunk[sample * self->stride + i];
        }
      }
    }
  }
  return cr_loop_status(&loop);
}

static cr_status analyse(analysis *self, size_t max_modes, cr_statistics *statistics,
                         cr_report *report) {
  const size_t count = self->population->count;
  self->width = (size_t)self->population->samples->components;
  self->length = self->population->samples->tuples * self->width;
  self->stride = (CHUNK / self->width + 1) * self->width;
  CR_TRY(CR_ALLOCATE(statistics->mean, self->length, report));
  CR_TRY(CR_ALLOCATE(self->chunk, (count + ROWS_AT_ONCE) * self->stride, report));
  CR_TRY(CR_ALLOCATE(self->products, count * count, report));
  CR_TRY(CR_ALLOCATE(self->eigenvalues, 4 * count, report)); // LAPACK works in the rest
  CR_TRY(cr_arrays_average(self->population->samples, count, statistics->mean, NULL, report));
  CR_TRY(find_products(self, statistics->mean, report));
  CR_TRY(decompose(self, report));
  CR_TRY(keep_modes(self, max_modes, statistics, report));
  return find_modes(self, statistics, report);
}

cr_status cr_population_analyse(const cr_population *population, size_t max_modes,
                                cr_statistics *statistics, cr_report *report) {
  analysis self = {population};
  const cr_status status = analyse(&self, max_modes, statistics, report);
  CR_FREE(self.chunk, self.products, self.eigenvalues);
  if (status != CR_OK)
    cr_statistics_release(statistics);
  return status;
}

void cr_statistics_release(cr_statistics *statistics) {
  if (!statistics)
    return;
  for (size_t mode = 0; mode < statistics->count && statistics->modes; mode++)
    free(statistics->modes[mode]);
  CR_FREE(statistics->modes, statistics->mean, statistics->variances, statistics->scores);
  *statistics = (cr_statistics){statistics->size};
}
