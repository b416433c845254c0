#pragma once

#include "runtime/numeric/lanes.hpp"

// The eight Radau points of a step scaled to [0, 1], and polynomials through them. L_j is the Lagrange
// polynomial that is 1 at point j and 0 at the others.
namespace fmodc::radau {

// The zeros of P_8(2c - 1) - P_7(2c - 1). None lies at 0, where a fractal weight is infinite.
inline constexpr Lanes kNodes = {{0.022479386438712498108, 0.114679053160904231909, 0.265789822784589468476,
                                  0.452846373669444616998, 0.647375282886830362626, 0.819759308263107635012,
                                  0.943737439463077853534, 1.0}};
// c / (8 P_7(2c - 1))^2: exact for polynomials of degree 14.
inline constexpr Lanes kWeights = {{0.057254407372128599671, 0.124823950664932481628, 0.173507397817250640114,
                                    0.195786083726246796541, 0.188258772694559278286, 0.152065310323392564487,
                                    0.092679077401489639270, 0.015625}};

struct Tables {
  // Weights on the stage values that give the last Legendre coefficient, and the value at 0.
  Lanes last_coefficient;
  Lanes at_zero;
  // Stage values to the Taylor coefficients at 1.
  StageMatrix taylor_at_end;
  // Column m holds every L_j at point m of the step's first and second half.
  StageMatrix first_half;
  StageMatrix second_half;
  // [m][j] holds L_j(c_i c_m) in lane i.
  std::array<StageMatrix, kLanes> on_substeps;
  // Column n holds (2n + 1) w_m P_n(2 c_m - 1) in lane m.
  StageMatrix legendre;
  // 1 / Π(c_j - x) over the other points x and 0.
  Lanes dense_scale;
};

const Tables& tables();

// Maps the stage values of a polynomial to those of its Riemann-Liouville integral of order k, exactly.
StageMatrix integration_matrix(double k);

}  // namespace fmodc::radau
