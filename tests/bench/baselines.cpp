#include "tests/bench/baselines.hpp"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace fmodc::bench {
namespace {

using State = std::array<double, 5>;
constexpr State kInitial = {47'431'256, 100, 20, 2, 1};

State seirs(double psi, const double* y) {
  const double infections = psi * y[0] * y[2] / (y[0] + y[1] + y[2] + y[3]);
  const double net_vaccinations = 0.05 * y[0] - 0.2 * y[3];
  return {-infections - net_vaccinations, infections - 0.3024 * y[1], 0.1924 * y[1] - 0.205 * y[2],
          net_vaccinations + 0.095 * y[2], 0.11 * (y[1] + y[2])};
}

int cvode_rates(double /*t*/, N_Vector y, N_Vector rates, void* psi) {
  std::ranges::copy(seirs(*static_cast<double*>(psi), NV_DATA_S(y)), NV_DATA_S(rates));
  return 0;
}

void require(int status) {
  if (status < 0) throw std::runtime_error("CVODE failed");
}

}  // namespace

struct Cvode::Handles {
  SUNContext context = nullptr;
  N_Vector y = nullptr;
  SUNMatrix matrix = nullptr;
  SUNLinearSolver linear = nullptr;
  void* solver = nullptr;
  double psi = 0;
};

Cvode::Cvode(double relative_tolerance, double absolute_tolerance) : handles_(std::make_unique<Handles>()) {
  Handles& h = *handles_;
  require(SUNContext_Create(nullptr, &h.context));
  h.y = N_VNew_Serial(kInitial.size(), h.context);
  std::ranges::copy(kInitial, NV_DATA_S(h.y));
  h.matrix = SUNDenseMatrix(kInitial.size(), kInitial.size(), h.context);
  h.linear = SUNLinSol_Dense(h.y, h.matrix, h.context);
  h.solver = CVodeCreate(CV_ADAMS, h.context);
  require(CVodeInit(h.solver, cvode_rates, 0, h.y));
  require(CVodeSStolerances(h.solver, relative_tolerance, absolute_tolerance));
  require(CVodeSetLinearSolver(h.solver, h.linear, h.matrix));
  require(CVodeSetUserData(h.solver, &h.psi));
  require(CVodeSetMaxNumSteps(h.solver, 1'000'000));
}

Cvode::~Cvode() {
  CVodeFree(&handles_->solver);
  SUNLinSolFree(handles_->linear);
  SUNMatDestroy(handles_->matrix);
  N_VDestroy(handles_->y);
  SUNContext_Free(&handles_->context);
}

Samples Cvode::solve(double psi, std::span<const double> times) {
  Handles& h = *handles_;
  h.psi = psi;
  std::ranges::copy(kInitial, NV_DATA_S(h.y));
  require(CVodeReInit(h.solver, 0, h.y));
  Samples samples{kInitial.size(), {}};
  for (const double t : times) {
    double reached = 0;
    if (t > 0) require(CVode(h.solver, t, h.y, &reached, CV_NORMAL));
    samples.cells.insert(samples.cells.end(), NV_DATA_S(h.y), NV_DATA_S(h.y) + kInitial.size());
  }
  return samples;
}

Samples plain_predictor_corrector(double order, double step, std::span<const double> times) {
  constexpr double kPsi = 0.542;
  const auto steps = static_cast<std::size_t>(std::lround(times.back() / step));
  const auto power = [](std::size_t m, double exponent) {
    return std::pow(static_cast<double>(m), exponent);
  };
  std::vector<double> rectangle(steps);
  std::vector<double> trapezoid(steps);
  for (std::size_t m = 0; m < steps; ++m) {
    rectangle[m] = (order + 1) * (power(m + 1, order) - power(m, order));
    trapezoid[m] = power(m + 2, order + 1) + power(m, order + 1) - 2 * power(m + 1, order + 1);
  }
  const double scale = std::pow(step, order) / std::tgamma(order + 2);
  std::vector<State> y = {kInitial};
  std::vector<State> f;
  for (std::size_t n = 0; n < steps; ++n) {
    f.push_back(seirs(kPsi, y.back().data()));
    State predicted{};
    State corrected{};
    for (std::size_t j = 0; j <= n; ++j) {
      const double weight = j == 0
                                ? power(n, order + 1) - (static_cast<double>(n) - order) * power(n + 1, order)
                                : trapezoid[n - j];
      for (std::size_t i = 0; i < kInitial.size(); ++i) {
        predicted[i] += rectangle[n - j] * f[j][i];
        corrected[i] += weight * f[j][i];
      }
    }
    for (std::size_t i = 0; i < kInitial.size(); ++i) predicted[i] = kInitial[i] + scale * predicted[i];
    const State last = seirs(kPsi, predicted.data());
    for (std::size_t i = 0; i < kInitial.size(); ++i)
      corrected[i] = kInitial[i] + scale * (corrected[i] + last[i]);
    y.push_back(corrected);
  }
  Samples samples{kInitial.size(), {}};
  for (const double t : times)
    std::ranges::copy(y[static_cast<std::size_t>(std::lround(t / step))], std::back_inserter(samples.cells));
  return samples;
}

}  // namespace fmodc::bench
