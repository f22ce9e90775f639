// Writes small systems of equations for the solver's tests, and evaluates them naively.
#pragma once

#include "spa/Solver/Solver.h"

#include <algorithm>
#include <cmath>

namespace spa::test {

/// Unknowns are numbered in the order in which they are made.
struct SystemBuilder : EquationSystem {
  TermId unknown(Unknown description) {
    unknowns.push_back(description);
    return term({.kind = Term::Kind::Unknown, .unknown = UnknownId(unknowns.size() - 1)});
  }
  TermId given(double start) { return unknown({Unknown::Kind::Given, start}); }
  TermId added() { return unknown({Unknown::Kind::Added}); }
  TermId optional() { return unknown({Unknown::Kind::Added, 1, true}); }
  TermId open() { return unknown({Unknown::Kind::Open}); }
  TermId constant(double value) { return term({.constant = value}); }
  TermId sum(std::vector<TermId> operands) {
    return term({.kind = Term::Kind::Sum, .operands = std::move(operands)});
  }
  TermId product(std::vector<TermId> operands) {
    return term({.kind = Term::Kind::Product, .operands = std::move(operands)});
  }
  void require(TermId left, double rate, double weight = 1) {
    equations.push_back({left, rate, weight});
  }

  double valueOf(TermId id, const std::vector<double> &values) const {
    const Term &node = terms[id.index()];
    if (node.kind == Term::Kind::Unknown)
      return values.at(node.unknown.index());
    double value = node.kind == Term::Kind::Sum ? 0 : node.constant;
    for (const TermId operand : node.operands)
      value = node.kind == Term::Kind::Sum ? value + valueOf(operand, values)
                                           : value * valueOf(operand, values);
    return value;
  }

  double largestError(const std::vector<double> &values) const {
    double largest = 0;
    for (const Equation &equation : equations)
      largest = std::max(largest, std::abs(valueOf(equation.term, values) / equation.rate - 1));
    return largest;
  }

private:
  TermId term(Term node) {
    terms.push_back(std::move(node));
    return TermId(terms.size() - 1);
  }
};

/// x[i] * y[j] = rates[i][j], with the given starts.
inline SystemBuilder grid(const std::vector<double> &x, const std::vector<double> &y,
                          const std::vector<std::vector<double>> &rates) {
  SystemBuilder system;
  for (const auto &starts : {x, y})
    for (const double start : starts)
      system.given(start);
  for (std::size_t i = 0; i < x.size(); ++i)
    for (std::size_t j = 0; j < y.size(); ++j)
      system.require(system.product({TermId(i), TermId(x.size() + j)}), rates[i][j]);
  return system;
}

/// A rate of 200 times one of two new selfloops in each partner. Bit `i` of an equation's number
/// is the state of partner `i`, and `rate` maps that number to its rate.
template <class Rate> SystemBuilder cube(unsigned partners, Rate rate) {
  SystemBuilder system;
  const TermId mover = system.given(200);
  for (unsigned selfloop = 0; selfloop < 2 * partners; ++selfloop)
    system.added();
  for (unsigned states = 0; states < 1U << partners; ++states) {
    std::vector<TermId> factors{mover};
    for (unsigned partner = 0; partner < partners; ++partner)
      factors.emplace_back(1 + 2 * partner + (states >> partner & 1));
    system.require(system.product(factors), rate(states));
  }
  return system;
}

/// A fixed, irregular sequence between -1 and 1.
inline double wobble(unsigned index) { return std::sin(1 + 12.9898 * index * index); }

} // namespace spa::test
