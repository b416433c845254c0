#include "runtime/algebra/real_roots.hpp"

#include <algorithm>

#include "base/invariant.hpp"

namespace fmodc {
namespace {

using Coefficients = std::vector<Rational>;  // The constant first.

// p(x + 1)
Coefficients shifted(Coefficients p) {
  for (std::size_t i = 0; i + 1 < p.size(); ++i) {
    for (std::size_t j = p.size() - 1; j-- > i;) p[j] = p[j] + p[j + 1];
  }
  return p;
}

// p(2^exponent x), times a power of 2 that keeps the coefficients whole.
Coefficients stretched(Coefficients p, int exponent) {
  const int degree = static_cast<int>(p.size()) - 1;
  for (int i = 0; i <= degree; ++i) {
    Rational& coefficient = p[static_cast<std::size_t>(i)];
    coefficient = coefficient.scaled(exponent * (exponent < 0 ? i - degree : i));
  }
  return p;
}

// Descartes' rule: at least the number of roots in (0, 1), and equal to it when it is 0 or 1.
int roots_in_unit_interval(Coefficients p) {
  std::ranges::reverse(p);
  int changes = 0;
  int last = 0;
  for (const Rational& coefficient : shifted(std::move(p))) {
    changes += coefficient.sign() * last < 0 ? 1 : 0;
    if (coefficient.sign() != 0) last = coefficient.sign();
  }
  return changes;
}

int sign_at(const Coefficients& p, const Rational& x) {
  Rational sum;
  for (std::size_t power = p.size(); power-- > 0;) sum = sum * x + p[power];
  return sum.sign();
}

Rational refine(const Coefficients& p, Rational low, Rational width, Ring& ring) {
  const int sign_below = sign_at(p, low);
  while (low.sign() == 0 || low.binary_exponent() - width.binary_exponent() < kRootBits) {
    ring.spend(static_cast<double>(p.size() * p.size()));
    width = width.scaled(-1);
    if (sign_at(p, low + width) == sign_below) low = low + width;
  }
  return low;
}

// The Vincent-Collins-Akritas bisection. An irreducible polynomial has no multiple root, and none at the
// rational points where the intervals are cut.
void add_irrational_roots(const Coefficients& p, Ring& ring, std::vector<RealRoot>& roots) {
  int bound = 1;  // Cauchy's, as a power of 2.
  for (const Rational& coefficient : p)
    bound = std::max(bound, (coefficient / p.back()).binary_exponent() + 2);
  struct Piece {
    Coefficients scaled;
    Rational low;
    Rational width;
  };
  std::vector<Piece> pending = {{stretched(p, bound), 0, Rational(1).scaled(bound)}};
  while (!pending.empty()) {
    const Piece piece = std::move(pending.back());
    pending.pop_back();
    ring.spend(static_cast<double>(p.size() * p.size()) * (1 + piece.scaled.back().bits() / 2000.0));
    const int count = roots_in_unit_interval(piece.scaled);
    if (count == 1) roots.push_back({refine(p, piece.low, piece.width, ring), false});
    if (count <= 1) continue;
    const Rational half = piece.width.scaled(-1);
    Coefficients left = stretched(piece.scaled, -1);
    pending.push_back({shifted(left), piece.low + half, half});
    pending.push_back({std::move(left), piece.low, half});
  }
}

}  // namespace

std::vector<RealRoot> nonnegative_roots(const Polynomial& p, Variable v) {
  FMODC_INVARIANT(p.degree() == p.degree(v) && p.variables().size() <= 1,
                  "the other variables have their values by now");
  std::vector<RealRoot> roots;
  for (const auto& [factor, multiplicity] : p.factor().factors) {
    Coefficients coefficients;
    for (int power = 0; power <= factor.degree(v); ++power)
      coefficients.push_back(factor.coefficient(v, power).leading_coefficient());
    if (coefficients.size() > 2) {
      add_irrational_roots(coefficients, p.ring(), roots);
    } else if (coefficients[0].sign() <= 0) {
      roots.push_back({-coefficients[0] / coefficients[1], true});
    }
  }
  std::ranges::sort(roots, {}, &RealRoot::value);
  return roots;
}

}  // namespace fmodc
