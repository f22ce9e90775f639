// Declared names, made-up names, and the order in which definitions can be worked out.
#include "Names.h"

#include <fmt/core.h>

namespace spa::lowering {

void NameTable::declare(const syntax::Name &name) {
  const auto [entry, isNew] = numbers.emplace(name.text, texts.size());
  texts.push_back(name.text);
  ranges.push_back(name.range);
  if (isNew)
    return;
  // Names are declared kind by kind, which need not be the order of the text.
  const SourceRange other = ranges[entry->second];
  const bool isLater = name.range.begin >= other.begin;
  checker.report(fmt::format("the {} '{}' is already defined, on line {}", kind, name.text,
                             checker.source.locate(isLater ? other : name.range).line),
                 isLater ? name.range : other);
}

std::optional<std::size_t> NameTable::find(const std::string &name) const {
  const auto found = numbers.find(name);
  return found == numbers.end() ? std::nullopt : std::optional(found->second);
}

std::size_t NameTable::get(const syntax::Name &name) const {
  if (const auto number = find(name.text))
    return *number;
  throw checker.error(
      fmt::format("undefined {} '{}'{}", kind, name.text, didYouMean(name.text, texts)),
      name.range);
}

std::string FreshNames::fresh(const std::string &stem) {
  return taken.insert(stem).second ? stem : numbered(stem);
}

std::string FreshNames::numbered(const std::string &stem) {
  std::size_t &counter = counters[stem];
  while (true) {
    std::string name = fmt::format("{}_{}", stem, ++counter);
    if (taken.insert(name).second)
      return name;
  }
}

std::vector<std::size_t> dependencyOrder(const std::vector<std::vector<Use>> &uses,
                                         const std::function<void(const Use &)> &onCycle) {
  enum class Mark { New, Open, Done };
  std::vector<Mark> marks(uses.size(), Mark::New);
  std::vector<std::size_t> usesVisited(uses.size(), 0);
  std::vector<std::size_t> order;
  std::vector<std::size_t> path;
  for (std::size_t start = 0; start < uses.size(); ++start) {
    if (marks[start] == Mark::New)
      path.push_back(start);
    while (!path.empty()) {
      const std::size_t current = path.back();
      marks[current] = Mark::Open;
      if (usesVisited[current] == uses[current].size()) {
        marks[current] = Mark::Done;
        order.push_back(current);
        path.pop_back();
        continue;
      }
      const Use &use = uses[current][usesVisited[current]++];
      if (marks[use.used] == Mark::Open)
        onCycle(use);
      else if (marks[use.used] == Mark::New)
        path.push_back(use.used);
    }
  }
  return order;
}

} // namespace spa::lowering
