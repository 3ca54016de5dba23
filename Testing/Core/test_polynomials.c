#include "fixtures.h"

#include "Common/bernstein.h"
#include "Common/gauss.h"
#include "Fitting/Bernstein/quadrature.h"
#include "Scene/Cells/element.h"

static const double place[4] = {0.1, 0.2, 0.3, 0.4};

TEST(gauss_rules_integrate_powers) {
  for (int count = 1; count <= CR_MAX_RULE_ORDER; count++) {
    double nodes[CR_MAX_RULE_ORDER], weights[CR_MAX_RULE_ORDER], sum = 0;
    cr_gauss_rule(count, nodes, weights);
    for (int i = 0; i < count; i++)
      sum += weights[i] * pow(nodes[i], 2 * count - 1);
    assert_near(sum, 0.5 / count, 1e-14);
  }
}

// The coefficients a0^k0 a1^k1 a2^k2 a3^k3 are those of (a . u)^degree.
TEST(every_form_gives_the_power_of_a_linear_function) {
  const double a[4] = {0.7, 1.3, -0.4, 1.1}, linear = 0.07 + 0.26 - 0.12 + 0.44;
  for (int degree = 0; degree <= CR_MAX_DEGREE; degree++) {
    cr_basis basis;
    cr_basis_init(&basis, degree);
    double coefficients[CR_MAX_COEFFICIENTS], values[CR_MAX_COEFFICIENTS], sum = 0;
    cr_basis_evaluate(&basis, place, values);
    for (int i = 0; i < basis.count; i++) {
      assert_int_equal(cr_bernstein_index(basis.exponents[i]), i);
      coefficients[i] = 1;
      for (int v = 0; v < 4; v++)
        coefficients[i] *= pow(a[v], basis.exponents[i][v]);
      sum += coefficients[i] * values[i];
    }
    float terms[CR_MAX_COEFFICIENTS];
    cr_horner_from_bernstein(&basis, coefficients, 1, terms);
    assert_near(sum, pow(linear, degree), 1e-14);
    assert_near(cr_horner_evaluate(degree, terms, place + 1), pow(linear, degree), 1e-6);
  }
}

TEST(the_gram_matrix_is_what_quadrature_gives) {
  cr_basis basis;
  cr_rule rule = {0};
  double gram[20][20];
  cr_basis_init(&basis, 3);
  cr_basis_gram(&basis, gram[0]);
  assert_ok(cr_rule_init(&rule, 5, &basis, NULL));
  for (size_t entry = 0; entry < 400; entry++) {
    double sum = 0;
    for (size_t s = 0; s < rule.count; s++)
      sum += rule.weights[s] * rule.basis[20 * s + entry / 20] * rule.basis[20 * s + entry % 20];
    assert_near(gram[entry / 20][entry % 20], sum, 1e-15);
  }
  cr_rule_release(&rule);
}

TEST(vtk_order_lists_each_node_once) {
  for (int degree = 1; degree <= CR_MAX_DEGREE; degree++) {
    int nodes[CR_MAX_COEFFICIENTS][4], seen[CR_MAX_COEFFICIENTS] = {0};
    cr_tetrahedron_nodes(degree, nodes);
    for (int i = 0; i < cr_bernstein_count(degree); i++) {
      assert_int_equal(nodes[i][0] + nodes[i][1] + nodes[i][2] + nodes[i][3], degree);
      assert_int_equal(seen[cr_bernstein_index(nodes[i])]++, 0);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(gauss_rules_integrate_powers),
      cmocka_unit_test(every_form_gives_the_power_of_a_linear_function),
      cmocka_unit_test(the_gram_matrix_is_what_quadrature_gives),
      cmocka_unit_test(vtk_order_lists_each_node_once),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
