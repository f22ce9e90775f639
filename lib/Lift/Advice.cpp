// Tries a failed lifting again under other settings, out of sight of the instrumentation.
#include "Advice.h"

#include "Search/Search.h"

#include <algorithm>
#include <cmath>

namespace spa {
namespace {

/// Rounds up to two significant digits.
double roundedUp(double value) {
  const double scale = std::pow(10.0, 1 - std::floor(std::log10(value)));
  return (std::floor(value * scale) + 1) / scale;
}

template <class Strategy>
ActionReport retry(const Attempt &failed, PassContext &pass, Strategy strategy) {
  std::vector<Step> steps;
  constexpr double patience = 10;
  Attempt attempt{pass,  failed.solver, std::min(failed.deadline, deadlineIn(patience)),
                  steps, failed.action, {.id = failed.report.id}};
  strategy(attempt);
  return attempt.report;
}

} // namespace

void advise(Attempt &failed) {
  // Advice should not take much longer than the verdict did.
  constexpr std::uint64_t mostTransitions = 100'000;
  constexpr std::size_t mostStates = 5'000'000;
  const StateSpace &space = failed.pass.analyses.get<StateSpaceAnalysis>();
  if (failed.outOfTime())
    return;
  Witness &witness = *failed.report.witness;
  Module &module = failed.pass.module;

  if (space.transitionCount(failed.report.id) <= mostTransitions) {
    PassContext quiet{module, failed.pass.context, failed.pass.analyses};
    const auto errorOf = [&](FitMeasure measure) {
      return retry(failed, quiet, [&](Attempt &attempt) { liftByFit(attempt, measure); }).maxError;
    };
    witness.bestFitError = errorOf(FitMeasure::LeastSquares);
    const double least = std::min(*witness.bestFitError, errorOf(FitMeasure::LargestError));
    if (least > failed.pass.context.settings.tolerance && roundedUp(least) < 1)
      witness.tolerance = roundedUp(least);
  }

  if (failed.pass.context.settings.flatSelfloops == FlatSelfloops::Keep &&
      space.size() <= mostStates) {
    Context ignoring = failed.pass.context;
    ignoring.settings.flatSelfloops = FlatSelfloops::Ignore;
    AnalysisManager analyses(module, ignoring);
    PassContext quiet{module, ignoring, analyses};
    witness.ignoreFlatSelfloops = retry(failed, quiet, liftBySearch).verdict == Verdict::Lifted;
  }
}

} // namespace spa
