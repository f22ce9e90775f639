// Splits a system into smaller ones.
#include "Subsystems.h"

#include "spa/Support/DisjointSets.h"

#include <algorithm>
#include <unordered_set>

namespace spa::solving {
namespace {

std::size_t positionIn(const RowList &sorted, std::uint32_t index) {
  return static_cast<std::size_t>(std::lower_bound(sorted.begin(), sorted.end(), index) -
                                  sorted.begin());
}

/// The terms of `part`, in order.
RowList termsOf(const Subsystem &part, const EquationSystem &whole) {
  RowList terms;
  std::unordered_set<std::uint32_t> seen;
  const auto visit = [&](TermId term) {
    if (seen.insert(term.index()).second)
      terms.push_back(term.index());
  };
  for (const std::uint32_t equation : part.equations)
    visit(whole.equations[equation].term);
  std::for_each(part.positive.begin(), part.positive.end(), visit);
  for (std::size_t next = 0; next < terms.size();) {
    const std::vector<TermId> &operands = whole.terms[terms[next++]].operands;
    std::for_each(operands.begin(), operands.end(), visit);
  }
  std::sort(terms.begin(), terms.end());
  return terms;
}

std::vector<char> termsInUse(const EquationSystem &system) {
  std::vector<char> used(system.terms.size());
  for (const Equation &equation : system.equations)
    used[equation.term.index()] = 1;
  for (const TermId term : system.positive)
    used[term.index()] = 1;
  for (std::size_t index = used.size(); index-- > 0;)
    if (used[index])
      for (const TermId operand : system.terms[index].operands)
        used[operand.index()] = 1;
  return used;
}

} // namespace

EquationSystem Subsystem::extract(const EquationSystem &whole) const {
  const RowList terms = termsOf(*this, whole);
  const auto renumber = [&](TermId term) { return TermId(positionIn(terms, term.index())); };
  EquationSystem system;
  for (const std::uint32_t unknown : unknowns)
    system.unknowns.push_back(whole.unknowns[unknown]);
  for (const std::uint32_t index : terms) {
    Term &term = system.terms.emplace_back(whole.terms[index]);
    if (term.kind == Term::Kind::Unknown)
      term.unknown = UnknownId(positionIn(unknowns, term.unknown.index()));
    std::transform(term.operands.begin(), term.operands.end(), term.operands.begin(), renumber);
  }
  for (const std::uint32_t index : equations) {
    Equation &equation = system.equations.emplace_back(whole.equations[index]);
    equation.term = renumber(equation.term);
  }
  for (const TermId term : positive)
    system.positive.push_back(renumber(term));
  return system;
}

std::vector<double> Subsystem::gather(const std::vector<double> &whole) const {
  std::vector<double> values;
  for (const std::uint32_t unknown : unknowns)
    values.push_back(whole[unknown]);
  return values;
}

void Subsystem::scatter(const std::vector<double> &values, std::vector<double> &whole) const {
  for (std::size_t index = 0; index < unknowns.size(); ++index)
    whole[unknowns[index]] = values[index];
}

std::vector<Subsystem> independentSubsystems(const EquationSystem &system) {
  const std::vector<char> used = termsInUse(system);
  DisjointSets sets(system.unknowns.size());
  std::vector<UnknownId> someUnknown(system.terms.size());
  for (std::size_t index = 0; index < system.terms.size(); ++index) {
    const Term &term = system.terms[index];
    if (!used[index])
      continue;
    if (term.kind == Term::Kind::Unknown)
      someUnknown[index] = term.unknown;
    for (const TermId operand : term.operands)
      if (const UnknownId other = someUnknown[operand.index()]; other.valid()) {
        if (someUnknown[index].valid())
          sets.unite(someUnknown[index].index(), other.index());
        someUnknown[index] = other;
      }
  }

  std::vector<Subsystem> parts(system.unknowns.size());
  for (std::uint32_t unknown = 0; unknown < system.unknowns.size(); ++unknown)
    parts[sets.find(unknown)].unknowns.push_back(unknown);
  for (std::uint32_t index = 0; index < system.equations.size(); ++index)
    if (const UnknownId unknown = someUnknown[system.equations[index].term.index()];
        unknown.valid())
      parts[sets.find(unknown.index())].equations.push_back(index);
  for (const TermId term : system.positive)
    if (const UnknownId unknown = someUnknown[term.index()]; unknown.valid())
      parts[sets.find(unknown.index())].positive.push_back(term);
  std::erase_if(parts, [](const Subsystem &part) { return part.unknowns.empty(); });
  return parts;
}

} // namespace spa::solving
