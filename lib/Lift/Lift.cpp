// Lifts each action whose rates must change, and changes the model only if all succeed.
#include "spa/Lift/Lift.h"

#include "Advice.h"
#include "Search/Search.h"

#include <algorithm>

namespace spa {
namespace {

void runPaperStrategy(Attempt &attempt) {
  liftAsInPaper(attempt);
  if (attempt.report.verdict != Verdict::Lifted)
    return;
  const Comparison comparison = verifyTrial(attempt.pass, attempt.report.id, attempt.action);
  if (!comparison.equal())
    throw Error(Outcome::InternalError,
                "the lifting of '" + attempt.action.name + "' failed its own check");
  recordErrors(attempt.report, comparison);
}

void liftAction(Attempt &attempt, Strategy strategy) {
  const auto deadline = attempt.deadline;
  const bool bestFit = attempt.pass.context.settings.bestFit;
  if (bestFit) // Keep half of the time for the fit.
    attempt.deadline -= (deadline - std::chrono::steady_clock::now()) / 2;
  if (strategy == Strategy::Paper)
    runPaperStrategy(attempt);
  else
    liftBySearch(attempt);
  if (attempt.report.verdict == Verdict::Lifted)
    return;
  attempt.action = (*attempt.pass.module.model)[attempt.report.id];
  attempt.deadline = deadline;
  if (bestFit)
    liftByFit(attempt);
  else if (attempt.report.witness)
    advise(attempt);
}

} // namespace

std::vector<ActionId> actionsToChange(PassContext &pass, double &maxError) {
  const Model &model = *pass.module.model;
  const WantedRates &wanted = pass.analyses.get<WantedRatesAnalysis>();
  std::vector<ActionId> ids;
  for (std::size_t index = 0; index < model.actions.size(); ++index) {
    const ActionId id(index);
    if (!wanted.mentions(id) && model[id] == pass.module.baseline[index])
      continue;
    const Comparison comparison = verifyTrial(pass, id, model[id], {.stopAfter = 1});
    if (comparison.equal())
      maxError = std::max(maxError, comparison.maxError);
    else
      ids.push_back(id);
  }
  return ids;
}

LiftReport lift(PassContext &pass, const LiftOptions &options) {
  Model &model = *pass.module.model;
  LiftReport report{.strategy = options.strategy == Strategy::Paper ? "paper" : "search",
                    .tolerance = pass.context.settings.tolerance};
  const std::vector<ActionId> ids = actionsToChange(pass, report.maxError);
  const auto end = deadlineIn(pass.context.settings.timeLimit);
  std::vector<Action> edited;
  double transitions = 0;
  for (const ActionId id : ids) {
    // A hard action leaves half of the time to those after it.
    const auto now = std::chrono::steady_clock::now();
    const auto deadline = id == ids.back() ? end : now + (end - now) / 2;
    Attempt attempt{pass, options.solver, deadline, report.steps, model[id], {.id = id}};
    liftAction(attempt, options.strategy);
    report.verdict = std::max(report.verdict, attempt.report.verdict);
    report.maxError = std::max(report.maxError, attempt.report.maxError);
    report.meanError += attempt.report.meanError * static_cast<double>(attempt.report.transitions);
    transitions += static_cast<double>(attempt.report.transitions);
    report.actions.push_back(std::move(attempt.report));
    edited.push_back(std::move(attempt.action));
  }
  report.meanError /= std::max(transitions, 1.0);

  if (report.verdict <= Verdict::Approximate) {
    for (std::size_t index = 0; index < ids.size(); ++index)
      model[ids[index]] = std::move(edited[index]);
    pass.analyses.invalidate(Preserved::Transitions);
  }
  return report;
}

} // namespace spa
