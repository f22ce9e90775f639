// A system of equations as a linear system in the logarithms, each sum being one more unknown.
#include "LogLinear.h"

#include "spa/Solver/Solver.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace spa {

bool isLogLinear(const EquationSystem &system) {
  std::vector<char> hasSum(system.terms.size());
  for (std::size_t index = 0; index < system.terms.size(); ++index) {
    const Term &term = system.terms[index];
    hasSum[index] = static_cast<char>(term.kind == Term::Kind::Sum ||
                                      std::any_of(term.operands.begin(), term.operands.end(),
                                                  [&](TermId id) { return hasSum[id.index()]; }));
  }
  return std::none_of(system.equations.begin(), system.equations.end(),
                      [&](const Equation &equation) { return hasSum[equation.term.index()]; });
}

namespace solving {

LogLinearSystem::LogLinearSystem(const EquationSystem &system)
    : source(system), rows{system.unknowns.size()}, sumColumns(system.terms.size()) {
  for (std::size_t index = 0; index < system.terms.size(); ++index)
    if (system.terms[index].kind == Term::Kind::Sum)
      sumColumns[index] = static_cast<std::uint32_t>(rows.columns++);
  constants.reserve(system.equations.size());
  rightSides.reserve(system.equations.size());
  rows.bounds.reserve(system.equations.size() + 1);
  for (const Equation &equation : system.equations) {
    constants.push_back(appendFactors(equation.term, rows));
    rightSides.push_back(std::log(equation.rate / constants.back()));
    rows.endRow();
  }
}

double LogLinearSystem::appendFactors(TermId term, SparseRows &into) const {
  double constant = 1;
  for (pending.push_back(term); !pending.empty();) {
    const std::size_t index = pending.back().index();
    pending.pop_back();
    const Term &factor = source.terms[index];
    switch (factor.kind) {
    case Term::Kind::Unknown:
      into.entries.push_back({factor.unknown.index(), 1});
      break;
    case Term::Kind::Constant:
      constant *= factor.constant;
      break;
    case Term::Kind::Sum:
      into.entries.push_back({sumColumns[index], 1});
      break;
    case Term::Kind::Product:
      for (const TermId operand : factor.operands)
        pending.push_back(operand);
      break;
    }
  }
  return constant;
}

Basis::Basis(const LogLinearSystem &linear, const RowList &order)
    : elimination(linear.rows.columns) {
  for (const std::uint32_t row : order)
    if (elimination.add(linear.rows[row], linear.rightSide(row)))
      rows.push_back(row);
}

RowList firstIndices(std::size_t count) {
  RowList indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

EquationSystem relaxSums(EquationSystem system) {
  for (Term &term : system.terms)
    if (term.kind == Term::Kind::Sum) {
      term = {.kind = Term::Kind::Unknown, .unknown = UnknownId(system.unknowns.size())};
      system.unknowns.emplace_back();
    }
  return system;
}

std::vector<double> startsOf(const EquationSystem &system) {
  std::vector<double> starts;
  starts.reserve(system.unknowns.size());
  for (const Unknown &unknown : system.unknowns)
    starts.push_back(unknown.start);
  return starts;
}

} // namespace solving
} // namespace spa
