// Tries a failed lifting again under other settings, out of sight of the instrumentation.
#include "Advice.h"

#include "Search/Search.h"

#include <algorithm>
#include <cmath>

namespace spa::lifting {
namespace {

/// Rounds up to two significant digits.
double roundedUp(double value) {
  const double scale = std::pow(10.0, 1 - std::floor(std::log10(value)));
  return (std::floor(value * scale) + 1) / scale;
}

Job retryOf(const Job &failed, PassContext &pass, std::vector<Step> &steps) {
  constexpr double patience = 10;
  return {pass,  failed.solver, std::min(failed.deadline, deadlineIn(patience)),
          steps, failed.action, {.id = failed.report.id}};
}

/// The least that the largest error can be made, with the structure that `fitted` has found.
double leastLargestError(const Job &fitted) {
  PassContext &pass = fitted.pass;
  const Observations observed =
      pass.analyses.get<WantedRatesAnalysis>().observeAll(fitted.report.id);
  const StateLayout &layout = pass.analyses.get<StateSpaceAnalysis>().layout();
  double error = 0;
  for (const auto &equations : equationsByScope(pass.module, layout, fitted.action, observed))
    error = std::max(
        error, fit(equations.system, FitMeasure::LargestError, fitted.solveOptions()).maxError);
  return std::min(error, fitted.report.maxError);
}

} // namespace

void advise(Job &failed) {
  // Advice should not take much longer than the verdict did.
  constexpr std::uint64_t mostTransitions = 100'000;
  constexpr std::size_t mostStates = 5'000'000;
  const StateSpace &space = failed.pass.analyses.get<StateSpaceAnalysis>();
  if (failed.outOfTime())
    return;
  Witness &witness = *failed.report.witness;
  Module &module = failed.pass.module;
  std::vector<Step> steps;

  if (space.transitionCount(failed.report.id) <= mostTransitions) {
    PassContext quiet{module, failed.pass.context, failed.pass.analyses};
    Job fitted = retryOf(failed, quiet, steps);
    liftByFit(fitted);
    witness.bestFitError = fitted.report.maxError;
    const double least = leastLargestError(fitted);
    if (least > failed.pass.context.settings.tolerance && roundedUp(least) < 1)
      witness.tolerance = roundedUp(least);
  }

  if (failed.pass.context.settings.flatSelfloops == FlatSelfloops::Keep &&
      space.size() <= mostStates) {
    Context ignoring = failed.pass.context;
    ignoring.settings.flatSelfloops = FlatSelfloops::Ignore;
    AnalysisManager analyses(module, ignoring);
    PassContext quiet{module, ignoring, analyses};
    Job retry = retryOf(failed, quiet, steps);
    liftBySearch(retry);
    witness.ignoreFlatSelfloops = retry.report.verdict == Verdict::Lifted;
  }
}

} // namespace spa::lifting
