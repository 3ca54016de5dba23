#include "Fitting/Bernstein/quadrature.h"

#include "Common/gauss.h"
#include "Common/memory.h"

cr_status cr_rule_init(cr_rule *rule, int order, const cr_basis *basis, cr_report *report) {
  const size_t side = (size_t)order;
  rule->count = side * side * side;
  CR_TRY(CR_ALLOCATE(rule->places, rule->count, report));
  CR_TRY(CR_ALLOCATE(rule->weights, rule->count, report));
  CR_TRY(CR_ALLOCATE(rule->basis, rule->count * (size_t)basis->count, report));
  double nodes[CR_MAX_RULE_ORDER], weights[CR_MAX_RULE_ORDER];
  cr_gauss_rule(order, nodes, weights);
  for (size_t i = 0; i < rule->count; i++) {
    const size_t index[3] = {i / side / side, i / side % side, i % side};
    double rest = 1;
    rule->weights[i] = 6;
    for (int k = 0; k < 3; k++) {
      rule->places[i][k] = rest * nodes[index[k]];
      rule->weights[i] *= rest * weights[index[k]];
      rest -= rule->places[i][k];
    }
    rule->places[i][3] = rest;
    cr_basis_evaluate(basis, rule->places[i], rule->basis + i * (size_t)basis->count);
  }
  return CR_OK;
}

void cr_rule_release(cr_rule *rule) {
  CR_FREE(rule->places, rule->weights, rule->basis);
  *rule = (cr_rule){0};
}
