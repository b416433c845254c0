#include "tests/generated/cvode.hpp"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <algorithm>

namespace fmodc::generated {
namespace {

// A trough may be very deep, so only the relative error counts.
constexpr double kAbsoluteTolerance = 1e-290;
// CVODE cannot start a compartment from 0 under that tolerance. This share of the population is as good as 0.
constexpr double kTrace = 1e-60;
// A solution that crosses a switch this often slides along it, or nearly.
constexpr int kMostSwitches = 400;
// In this share of the run a solution moves by far more than rounding, and along a straight line.
constexpr double kProbe = 1e-8;
constexpr long kMostStepsBetweenRows = 20'000;

class Integrator {
 public:
  Integrator(const Epidemic& model, double tolerance) : model_(model) {
    for (const Epidemic::Flow& flow : model.flows) flow.rate.list_switches(switches_);
    for (const Formula& one : switches_) below_.push_back(one.gap({0, model.initial, {}, nullptr}) < 0);
    const auto size = static_cast<sunindextype>(model.names.size());
    SUNContext_Create(nullptr, &context_);
    y_ = N_VNew_Serial(size, context_);
    std::ranges::transform(model.initial, NV_DATA_S(y_),
                           [&](double value) { return std::max(value, kTrace * model.population); });
    absolute_ = N_VClone(y_);
    N_VConst(kAbsoluteTolerance, absolute_);
    if (model.counter_size) {
      // It sets off in mid-run, where steps cannot be short enough for a relative error.
      NV_DATA_S(y_)[size - 1] = 0;
      NV_DATA_S(absolute_)[size - 1] = tolerance * *model.counter_size;
    }
    matrix_ = SUNDenseMatrix(size, size, context_);
    linear_ = SUNLinSol_Dense(y_, matrix_, context_);
    solver_ = CVodeCreate(CV_ADAMS, context_);
    CVodeInit(solver_, rates, 0, y_);
    CVodeSetErrFile(solver_, nullptr);
    CVodeSVtolerances(solver_, tolerance, absolute_);
    CVodeSetLinearSolver(solver_, linear_, matrix_);
    CVodeSetUserData(solver_, this);
    CVodeSetMaxNumSteps(solver_, kMostStepsBetweenRows);
    CVodeSetMaxStep(solver_, model.narrowest_pulse);
    CVodeRootInit(solver_, static_cast<int>(switches_.size()), gaps);
  }
  Integrator(const Integrator&) = delete;
  Integrator& operator=(const Integrator&) = delete;

  ~Integrator() {
    CVodeFree(&solver_);
    SUNLinSolFree(linear_);
    SUNMatDestroy(matrix_);
    N_VDestroy(y_);
    N_VDestroy(absolute_);
    SUNContext_Free(&context_);
  }

  bool advance_to(double end) {
    while (now_ < end) {
      const int status = CVode(solver_, end, y_, &now_, CV_NORMAL);
      if (status != CV_ROOT_RETURN) return status >= 0;
      std::vector<int> directions(switches_.size());
      CVodeGetRootInfo(solver_, directions.data());
      for (std::size_t k = 0; k < directions.size(); ++k) {
        if (directions[k] != 0) below_[k] = directions[k] < 0;
      }
      CVodeReInit(solver_, now_, y_);
      if (++crossings_ > kMostSwitches || is_turned_back(directions)) return false;
    }
    return true;
  }

  double value(std::size_t compartment) const { return NV_DATA_S(y_)[compartment]; }
  // Whether CVODE has missed no crossing.
  bool stays_on_its_sides() const {
    for (std::size_t k = 0; k < switches_.size(); ++k) {
      const double gap = switches_[k].gap(point(now_, y_));
      if (gap != 0 && (gap < 0) != below_[k]) return false;
    }
    return true;
  }

 private:
  // A solution that a switch turns back at once leaves it with no change of sign for CVODE to find.
  bool is_turned_back(const std::vector<int>& directions) {
    const double instant = kProbe * model_.end;
    N_Vector ahead = N_VClone(y_);
    rates(now_, y_, ahead, this);
    N_VLinearSum(1, y_, instant, ahead, ahead);
    bool turned = false;
    for (std::size_t k = 0; k < directions.size(); ++k) {
      const double move = switches_[k].gap(point(now_ + instant, ahead)) - switches_[k].gap(point(now_, y_));
      turned = turned || move * directions[k] < 0;
    }
    N_VDestroy(ahead);
    return turned;
  }

  Formula::Point point(double t, N_Vector y) const {
    return {t, {NV_DATA_S(y), model_.names.size()}, switches_, &below_};
  }

  static int rates(double t, N_Vector y, N_Vector f, void* data) {
    const Integrator& self = *static_cast<Integrator*>(data);
    N_VConst(0, f);
    for (const Epidemic::Flow& flow : self.model_.flows) {
      const double rate = flow.rate.value(self.point(t, y));
      if (flow.from) NV_DATA_S(f)[*flow.from] -= rate;
      if (flow.to) NV_DATA_S(f)[*flow.to] += rate;
    }
    return 0;
  }

  static int gaps(double t, N_Vector y, double* values, void* data) {
    const Integrator& self = *static_cast<Integrator*>(data);
    for (std::size_t k = 0; k < self.switches_.size(); ++k)
      values[k] = self.switches_[k].gap(self.point(t, y));
    return 0;
  }

  const Epidemic& model_;
  std::vector<Formula> switches_;
  std::vector<bool> below_;
  double now_ = 0;
  int crossings_ = 0;
  SUNContext context_ = nullptr;
  N_Vector y_ = nullptr;
  N_Vector absolute_ = nullptr;
  SUNMatrix matrix_ = nullptr;
  SUNLinearSolver linear_ = nullptr;
  void* solver_ = nullptr;
};

}  // namespace

std::optional<Columns> solve_by_cvode(const Epidemic& model, std::span<const double> times,
                                      double tolerance) {
  Integrator integrator(model, tolerance);
  Columns columns;
  for (const double time : times) {
    if (!integrator.advance_to(time) || !integrator.stays_on_its_sides()) return std::nullopt;
    for (std::size_t i = 0; i < model.names.size(); ++i)
      columns[model.names[i]].push_back(integrator.value(i));
  }
  return columns;
}

}  // namespace fmodc::generated
