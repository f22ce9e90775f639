// What holds for every lifting, tried on random models. `--gtest_random_seed=N` tries other ones.
#include "RandomProblems.h"
#include "Solver/SystemBuilder.h"

#include "spa/Driver/Session.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <unistd.h>

namespace spa::naive {
namespace {

constexpr double tolerance = Settings{}.tolerance;

struct Lifting {
  LiftReport report;
  Model model;
};

/// `model` with the rates and synchronisation sets of `lifted`.
Model readBack(Model model, const spa::Model &lifted) {
  model.rates.clear();
  for (auto &[index, node] : model.inner)
    node.synchronised.clear();
  for (const Action &action : lifted.actions) {
    for (const NodeId node : action.syncNodes)
      model.inner.at(node.index()).synchronised.insert(action.name);
    for (const LocalTransition &local : action.transitions)
      model.rates[{action.name, local.process.index(),
                   lifted.stateName(local.process, local.source).back(),
                   lifted.stateName(local.process, local.target).back()}] = local.rate;
  }
  return model;
}

Lifting liftTo(const Model &model, const Flat &target, const Settings &settings = {}) {
  const std::string table = testing::TempDir() + "spa-target-" + std::to_string(getpid()) + ".csv";
  std::ofstream(table) << toTable(target);
  Session session(settings);
  Status status = session.loadText("model.spa", toSpa(model));
  if (status)
    status = session.setTargetFile(table);
  std::filesystem::remove(table);
  const StatusAnd<LiftReport> result = session.lift();
  if (status.hasErrors() || result.hasErrors()) {
    ADD_FAILURE() << status.messages() << result.messages();
    return {{.verdict = Verdict::Undecided}, model};
  }
  return {result.value, readBack(model, *session.module().model)};
}

/// Whether new rates for `action` can give `model` the target. The equations are sums over all
/// derivations, and a solution counts only once the naive evaluator agrees.
Solution::Status ratesSuffice(Model model, const Flat &target, const std::string &action) {
  if (!hasTransitions(model, target, action))
    return Solution::Status::Refuted;
  test::SystemBuilder system;
  std::map<Local, TermId> unknowns;
  for (const auto &[local, rate] : model.rates)
    if (local.action == action)
      unknowns[local] = system.given(rate);
  for (const auto &[transition, derivations] : derive(model)) {
    if (transition.action != action)
      continue;
    std::vector<TermId> products;
    for (const Derivation &derivation : derivations) {
      std::vector<TermId> factors;
      for (const Local &local : derivation)
        factors.push_back(unknowns.at(local));
      products.push_back(system.product(factors));
    }
    system.require(products.size() == 1 ? products[0] : system.sum(products),
                   target.at(transition));
  }
  const Solution solution = solve(system, {.starts = 1});
  if (solution.status == Solution::Status::Solved) {
    for (const auto &[local, term] : unknowns)
      model.rates[local] = solution.values[term.index()];
    EXPECT_LE(largestError(flatten(model), target), 1.001 * tolerance);
  }
  return solution.status;
}

/// The outcomes of all sets of synchronisations and selfloops that could be added.
std::set<Solution::Status> tryEveryEdit(const Problem &problem) {
  const std::string &action = problem.actions.front();
  const std::vector<Local> selfloops = missingSelfloops(problem.model, action);
  std::vector<std::size_t> nodes;
  for (const auto &[index, node] : problem.model.inner)
    if (!node.synchronised.contains(action))
      nodes.push_back(index);
  std::set<Solution::Status> outcomes;
  for (unsigned edit = 0; edit < 1U << (selfloops.size() + nodes.size()) &&
                          !outcomes.contains(Solution::Status::Solved);
       ++edit) {
    Model edited = problem.model;
    for (std::size_t bit = 0; bit < selfloops.size(); ++bit)
      if (edit >> bit & 1)
        edited.rates[selfloops[bit]] = 1;
    for (std::size_t bit = 0; bit < nodes.size(); ++bit)
      if (edit >> (selfloops.size() + bit) & 1)
        edited.inner[nodes[bit]].synchronised.insert(action);
    outcomes.insert(ratesSuffice(edited, problem.target, action));
  }
  return outcomes;
}

void expectOnlyAllowedEdits(const Problem &problem, const Model &lifted) {
  const auto changes = [&](const std::string &action) {
    return std::count(problem.actions.begin(), problem.actions.end(), action) > 0;
  };
  for (const auto &[local, rate] : problem.model.rates)
    EXPECT_TRUE(lifted.rates.contains(local) &&
                (changes(local.action) || lifted.rates.at(local) == rate));
  for (const auto &[local, rate] : lifted.rates)
    EXPECT_TRUE(rate > 0 && (problem.model.rates.contains(local) ||
                             (changes(local.action) && local.source == local.target)));
  for (const auto &[index, node] : problem.model.inner) {
    std::set<std::string> kept = lifted.inner.at(index).synchronised;
    std::erase_if(kept, [&, &old = node.synchronised](const std::string &action) {
      return changes(action) && !old.contains(action);
    });
    EXPECT_EQ(kept, node.synchronised);
  }
}

void expectNothingToDrop(const Problem &problem, const Model &lifted) {
  for (const auto &[local, rate] : lifted.rates)
    if (Model smaller = lifted; !problem.model.rates.contains(local)) {
      smaller.rates.erase(local);
      EXPECT_NE(ratesSuffice(smaller, problem.target, local.action), Solution::Status::Solved)
          << "needless selfloop on " << local.action << " in P" << local.process << " at S"
          << local.source;
    }
  for (const auto &[index, node] : lifted.inner)
    for (const std::string &action : node.synchronised)
      if (Model smaller = lifted; !problem.model.inner.at(index).synchronised.contains(action)) {
        smaller.inner[index].synchronised.erase(action);
        EXPECT_NE(ratesSuffice(smaller, problem.target, action), Solution::Status::Solved)
            << "needless synchronisation on " << action << " at node " << index;
      }
}

void expectGoodLifting(const Problem &problem, const Lifting &lifting) {
  ASSERT_EQ(toString(lifting.report.verdict), "lifted");
  SCOPED_TRACE("lifted to\n" + toSpa(lifting.model));
  EXPECT_LE(largestError(flatten(lifting.model), problem.target), tolerance);
  expectOnlyAllowedEdits(problem, lifting.model);
  expectNothingToDrop(problem, lifting.model);
  const Lifting again = liftTo(lifting.model, problem.target);
  EXPECT_EQ(toString(again.report.verdict), "lifted");
  EXPECT_EQ(toSpa(again.model), toSpa(lifting.model));
}

/// Reads "(P0=S1, P1=S0)" as "10".
Transition parsed(const NamedTransition &named) {
  const auto digits = [](const std::string &name) {
    State state;
    for (auto at = name.find("=S"); at != std::string::npos; at = name.find("=S", at + 1))
      state += name[at + 2];
    return state;
  };
  return {named.action, digits(named.source), digits(named.target)};
}

void expectImbalance(const Reason &reason, const Flat &target) {
  double difference = 0;
  double size = 0;
  for (const Reason::Member &member : reason.members) {
    difference += member.times * target.at(parsed(member.transition));
    size += std::abs(member.times) * target.at(parsed(member.transition));
  }
  EXPECT_NEAR(reason.actual - reason.expected, difference, 1e-12 * size);
  EXPECT_GT(std::abs(difference), tolerance * size);
}

void expectTrueOfTarget(const Reason &reason, const Flat &target) {
  if (reason.kind == Reason::Kind::Balance)
    return expectImbalance(reason, target);
  if (reason.kind != Reason::Kind::Identity) {
    EXPECT_EQ(target.contains(parsed(reason.transition)), reason.kind == Reason::Kind::Lost);
    return;
  }
  double actual = 1;
  double slack = 1;
  for (const Reason::Member &member : reason.members) {
    const double rate = target.at(parsed(member.transition));
    EXPECT_DOUBLE_EQ(member.rate, rate);
    actual *= std::pow(rate, member.times);
    slack /= std::pow(1 - tolerance, std::abs(member.times));
  }
  EXPECT_NEAR(reason.actual / actual, 1, 1e-12);
  EXPECT_EQ(reason.expected, 1); // These models have no known coefficients.
  EXPECT_GT(std::max(actual, 1 / actual), slack);
}

/// Calls `check` on `count` problems that `make` draws. A failure shows the problem's files.
void forProblems(unsigned count, const Shape &shape, Problem (RandomProblems::*make)(),
                 const std::function<void(const Problem &)> &check) {
  const auto first = static_cast<unsigned>(GTEST_FLAG_GET(random_seed)) * count;
  for (unsigned seed = first; seed < first + count; ++seed) {
    const Problem problem = (RandomProblems(seed, shape).*make)();
    Flat changed = problem.target;
    std::erase_if(changed, [&](const auto &row) {
      return std::count(problem.actions.begin(), problem.actions.end(), row.first.action) == 0;
    });
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + toSpa(problem.model) + toTable(changed));
    check(problem);
  }
}

void expectPlantedLiftings(unsigned count, const Shape &shape) {
  forProblems(count, shape, &RandomProblems::planted, [](const Problem &problem) {
    expectGoodLifting(problem, liftTo(problem.model, problem.target));
  });
}

TEST(PlantedLifting, IsFound) { expectPlantedLiftings(60, {}); }

TEST(PlantedLifting, IsFoundForSeveralActionsAtOnce) {
  expectPlantedLiftings(25, {.mostProcesses = 4, .changedActions = 3});
}

TEST(PlantedLifting, IsFoundForRatesOfEverySize) { expectPlantedLiftings(50, {.wideRates = true}); }

TEST(PlantedLifting, IsFoundThroughNoiseWithinTheTolerance) {
  forProblems(30, {.mostProcesses = 4}, &RandomProblems::planted, [](const Problem &exact) {
    Problem problem = exact;
    unsigned index = 0;
    for (auto &[transition, rate] : problem.target)
      rate *= 1 + 0.01 * test::wobble(index++);
    const Lifting lifting = liftTo(problem.model, problem.target, {.tolerance = 0.0102});
    ASSERT_EQ(toString(lifting.report.verdict), "lifted");
    EXPECT_LE(largestError(flatten(lifting.model), problem.target), 0.0102);
    expectOnlyAllowedEdits(problem, lifting.model);
  });
}

TEST(Verdict, AgreesWithTryingEveryEdit) {
  std::map<Verdict, int> verdicts;
  const Shape small{.fewestProcesses = 3, .mostProcesses = 3, .mostStates = 2};
  forProblems(100, small, &RandomProblems::arbitrary, [&](const Problem &problem) {
    const Lifting lifting = liftTo(problem.model, problem.target);
    ++verdicts[lifting.report.verdict];
    const std::set<Solution::Status> outcomes = tryEveryEdit(problem);
    if (outcomes.contains(Solution::Status::Solved) || lifting.report.verdict == Verdict::Lifted)
      return expectGoodLifting(problem, lifting);
    EXPECT_EQ(lifting.model, problem.model);
    if (!outcomes.contains(Solution::Status::Failed)) {
      EXPECT_EQ(toString(lifting.report.verdict), "impossible");
    }
  });
  EXPECT_GE(verdicts[Verdict::Lifted], 10);
  EXPECT_GE(verdicts[Verdict::Impossible], 10);
}

TEST(Witness, IsTrueOfTheTarget) {
  int witnesses = 0;
  forProblems(40, {.mostProcesses = 4}, &RandomProblems::arbitrary, [&](const Problem &problem) {
    const LiftReport report = liftTo(problem.model, problem.target).report;
    if (report.verdict != Verdict::Impossible)
      return;
    ++witnesses;
    const Witness witness = report.actions.at(0).witness.value_or(Witness{});
    EXPECT_FALSE(witness.reasons.empty());
    for (const Reason &reason : witness.reasons)
      expectTrueOfTarget(reason, problem.target);
    if (witness.tolerance) {
      const Lifting loose =
          liftTo(problem.model, problem.target, {.tolerance = *witness.tolerance});
      EXPECT_LE(largestError(flatten(loose.model), problem.target), *witness.tolerance);
    }
  });
  EXPECT_GE(witnesses, 5);
}

} // namespace
} // namespace spa::naive
