// Picks the plainest among equally good solutions. docs/solvers.md gives the order of the steps.
#include "Pinning.h"
#include "ShortNumbers.h"
#include "Sparsest.h"
#include "Subsystems.h"
#include "spa/Support/Numbers.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace spa {
namespace solving {
namespace {

constexpr double anyCost = std::numeric_limits<double>::infinity();
/// A tolerance above this was chosen for measured rates, and may be spent on a smaller edit.
constexpr double looseTolerance = 1e-5;
/// The work that one step may do beyond a few passes over the system: some tens of milliseconds.
constexpr std::size_t tidyEffort = 4'000'000;

/// Tidies a system whose unknowns all bear on one another.
class Tidier {
public:
  Tidier(const EquationSystem &system, std::vector<double> values, const SolveOptions &options,
         bool solved, std::size_t effort)
      : system(system), options(options), solved(solved), effort(effort), residuals(system),
        pinner(residuals, options), current{std::move(values),
                                            std::vector<bool>(system.unknowns.size())} {
    pinner.weighted = !solved;
  }

  std::vector<double> run() {
    polish(current);
    const Quality given = residuals.quality(current.values);
    const Quality permitted = solved ? Quality{ceiling(given), anyCost} : slightlyWorse(given);
    pinner.limit = permitted;
    if (solved && options.tolerance <= looseTolerance) // Stay about as precise as the data are.
      pinner.limit.maxError =
          std::min(permitted.maxError, std::max(2 * exactError, 30 * given.maxError));
    dropVanishing();
    if (residuals.logLinear) {
      // A rate that a table gives as 0.3333333 has not changed, though the data fit exactly.
      pinner.limit = permitted;
      regauge(std::max(permitted.maxError / (solved ? 1 : 100), 1e-11));
    } else {
      searchOrders();
    }
    keepNearStarts();
    if (solved)
      pinner.limit = slightlyWorse(residuals.quality(current.values));
    shorten();
    return std::move(current.values);
  }

private:
  bool isOpen(std::uint32_t unknown) const {
    return system.unknowns[unknown].kind == Unknown::Kind::Open;
  }

  double distanceFromStart(const PinnedValues &assignment, std::uint32_t unknown) const {
    return std::abs(std::log(assignment.values[unknown] / system.unknowns[unknown].start));
  }

  /// The unknowns that are not pinned, the later first.
  RowList unsettled() const {
    RowList list;
    for (auto unknown = static_cast<std::uint32_t>(current.values.size()); unknown-- > 0;)
      if (!current.pinned[unknown])
        list.push_back(unknown);
    return list;
  }

  void renewEffort() { pinner.allow(effort + 200 * system.terms.size()); }

  /// Just inside the tolerance, since a check that multiplies in another order rounds differently.
  double ceiling(const Quality &quality) const {
    return solved ? std::max(options.tolerance * (1 - 1e-7), quality.maxError) : anyCost;
  }

  Quality slightlyWorse(const Quality &quality) const {
    if (quality.maxError <= exactError)
      return {std::min(2 * exactError, ceiling(quality)), anyCost};
    const double slack = solved ? 1.1 : 1.005;
    return {std::min(slack * quality.maxError, ceiling(quality)), slack * quality.cost};
  }

  /// A best fit is left alone, since it may not be one of least squares.
  void polish(PinnedValues &assignment) {
    const Quality before = residuals.quality(assignment.values);
    if (before.maxError == 0 || (!solved && before.maxError > 1e-9))
      return;
    std::vector<double> polished = assignment.values;
    descend(residuals, polished, {options, assignment.pinned, false, 1e-3});
    if (residuals.quality(polished).maxError < before.maxError)
      assignment.values = std::move(polished);
  }

  void dropVanishing() {
    RowList order = unsettled();
    std::erase_if(order, [&](std::uint32_t index) { return !system.unknowns[index].mayVanish; });
    if (order.empty())
      return;
    const std::vector<double> shares = residuals.shares(current.values);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return shares[a] < shares[b]; });
    std::vector<Pin> faint;
    std::vector<Pin> others;
    for (const std::uint32_t unknown : order)
      if (shares[unknown] < 1) // A factor of a whole equation cannot be 0.
        (shares[unknown] < 1e-6 ? faint : others).push_back({unknown, 0});
    renewEffort();
    pinner.pinGreedily(current, faint);
    pinner.pinGreedily(current, others);
  }

  void regauge(double closeness) {
    Regauged regauged = sparsestGauge(system, current.values, closeness, effort);
    PinnedValues moved{std::move(regauged.values), current.pinned};
    for (const std::uint32_t anchor : regauged.anchors)
      moved.pinned[anchor] = true;
    polish(moved);
    if (residuals.quality(moved.values).maxError <= pinner.limit.maxError + 1e-15)
      current = std::move(moved);
  }

  /// Puts each unknown of `order` at its start, if the others can make up for it.
  PinnedValues keepInOrder(PinnedValues assignment, const RowList &order) {
    std::vector<Pin> pins;
    for (const std::uint32_t unknown : order)
      pins.push_back({unknown, restingValue(system.unknowns[unknown])});
    if (pins.size() > 64)
      pinner.pinGreedily(assignment, pins);
    else
      pinner.pinInTurn(assignment, pins);
    return assignment;
  }

  Clutter clutterOf(const PinnedValues &assignment, const RowList &unknowns) const {
    Clutter clutter;
    for (const std::uint32_t unknown : unknowns)
      if (!assignment.pinned[unknown])
        clutter.add(unknown, system.unknowns[unknown], assignment.values[unknown]);
    return clutter;
  }

  /// Which unknowns can keep their start depends on which were asked first. So each one that had to
  /// change gets a turn at being first, ahead of those that the best order so far has kept.
  void searchOrders() {
    RowList counted = unsettled();
    RowList open = counted;
    std::erase_if(counted, [&](std::uint32_t unknown) { return isOpen(unknown); });
    std::erase_if(open, [&](std::uint32_t unknown) { return !isOpen(unknown); });
    RowList nearest = counted;
    std::stable_sort(nearest.begin(), nearest.end(), [&](std::uint32_t a, std::uint32_t b) {
      return distanceFromStart(current, a) < distanceFromStart(current, b);
    });
    renewEffort();
    PinnedValues best = keepInOrder(current, nearest);
    const auto consider = [&](const std::vector<double> &from, const RowList &order) {
      PinnedValues other = keepInOrder({from, current.pinned}, order);
      if (clutterOf(other, counted) < clutterOf(best, counted))
        best = std::move(other);
    };
    consider(current.values, counted);
    for (const std::uint32_t unknown : counted) {
      PinnedValues released{best.values, current.pinned};
      if (const Pin pin{unknown, system.unknowns[unknown].start};
          best.pinned[unknown] || pinner.exhausted() || !pinner.tryPins(released, {&pin, 1}))
        continue;
      RowList order = counted;
      std::stable_partition(order.begin(), order.end(),
                            [&](std::uint32_t other) { return best.pinned[other]; });
      order.insert(order.begin(), unknown);
      consider(released.values, order);
    }
    renewEffort();
    current = keepInOrder(std::move(best), open);
  }

  /// Keeps the starts that are met but for rounding, and then those that the limit lets stay.
  void keepNearStarts() {
    std::vector<std::pair<double, std::uint32_t>> nearest;
    for (const std::uint32_t unknown : unsettled())
      if (!isOpen(unknown))
        nearest.emplace_back(distanceFromStart(current, unknown), unknown);
    std::sort(nearest.begin(), nearest.end());
    renewEffort();
    auto next = nearest.begin();
    const double slack = pinner.limit.maxError;
    for (const double reach : {1e-11, slack / 2, slack, 5 * slack}) {
      std::vector<Pin> pins;
      for (; next != nearest.end() && next->first <= reach; ++next)
        pins.push_back({next->second, system.unknowns[next->second].start});
      pinner.pinGreedily(current, pins);
    }
  }

  void snapToShortNumbers() {
    std::vector<Pin> pins;
    for (const std::uint32_t unknown : unsettled())
      if (const auto value =
              shortNeighbour(current.values[unknown], system.unknowns[unknown].start))
        pins.push_back({unknown, *value});
    pinner.pinGreedily(current, pins);
  }

  /// Spends what freedom is left, in the sums or in the errors of the fit, on fewer digits.
  void shorten() {
    renewEffort();
    snapToShortNumbers();
    const bool exact = pinner.limit.maxError <= 2 * exactError;
    if (exact && residuals.logLinear)
      return;
    for (int digits = 1; digits <= 10; ++digits) {
      const double reach = !residuals.logLinear && digits <= 3 ? 1
                           : exact                             ? 1e-9
                                                               : pinner.limit.maxError;
      std::vector<Pin> pins;
      for (const std::uint32_t unknown : unsettled())
        if (const double value = current.values[unknown], rounded = roundToDigits(value, digits);
            std::abs(rounded - value) <= reach * value)
          pins.push_back({unknown, rounded});
      pinner.pinGreedily(current, pins);
      if (exact && !pins.empty())
        snapToShortNumbers();
    }
  }

  const EquationSystem &system;
  const SolveOptions &options;
  const bool solved;
  const std::size_t effort;
  Residuals residuals;
  Pinner pinner;
  PinnedValues current;
};

std::vector<double> tidyPiecewise(const EquationSystem &system, std::vector<double> values,
                                  const SolveOptions &options, bool solved) {
  const std::vector<Subsystem> parts = independentSubsystems(system);
  if (parts.size() == 1 && !system.equations.empty())
    return Tidier(system, std::move(values), options, solved, tidyEffort).run();
  const std::size_t effort = tidyEffort / (1 + parts.size() / 16);
  for (const Subsystem &part : parts) {
    std::vector<double> piece = part.gather(values);
    const EquationSystem equations = part.extract(system);
    if (part.equations.empty())
      for (std::size_t index = 0; index < piece.size(); ++index)
        piece[index] = equations.unknowns[index].start;
    part.scatter(Tidier(equations, std::move(piece), options, solved, effort).run(), values);
  }
  return values;
}

/// In an exact log-linear system, a basis of the equations says all that the others do.
std::optional<EquationSystem> basisOfLarge(const EquationSystem &system, const Solution &solution) {
  if (system.equations.size() < 2000 + 4 * system.unknowns.size() || solution.maxError > 1e-11 ||
      !isLogLinear(system))
    return std::nullopt;
  const LogLinearSystem linear(system);
  Subsystem part{firstIndices(system.unknowns.size()), {}, system.positive};
  // Equations that hold at the starts come first, since they guide the search for few changes.
  const std::vector<double> misses = Residuals(system).at(startsOf(system));
  RowList order = firstIndices(misses.size());
  std::stable_partition(order.begin(), order.end(),
                        [&](std::uint32_t row) { return std::abs(misses[row]) < 1e-11; });
  part.equations = Basis(linear, order).rows;
  return part.extract(system);
}

} // namespace
} // namespace solving

Solution tidy(const EquationSystem &system, const Solution &solution, const SolveOptions &options) {
  if (solution.status == Solution::Status::Refuted || !std::isfinite(solution.cost))
    return solution;
  solving::Residuals residuals(system);
  const bool solved = residuals.quality(solution.values).maxError <= options.tolerance;
  const auto tidied = [&](const EquationSystem &equations) {
    return judge(residuals, solving::tidyPiecewise(equations, solution.values, options, solved),
                 solution.solver, options.tolerance);
  };
  if (const auto basis = solving::basisOfLarge(system, solution))
    if (Solution result = tidied(*basis); result.maxError <= std::min(1e-12, options.tolerance))
      return result;
  return tidied(system);
}

} // namespace spa
