#pragma once

namespace fmodc {

// E_{alpha,beta}(z) = Σ z^n / Γ(alpha n + beta) for real z. NaN unless 0 < alpha <= 100 and |beta| <= 100.
double mittag_leffler(double alpha, double beta, double z);

// The (n + 1)th derivative of log Γ. NaN at a pole, or unless n is a whole number from 0 to 100.
double polygamma(double n, double x);

}  // namespace fmodc
