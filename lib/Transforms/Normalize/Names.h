// Declared names, made-up names, and the order in which definitions can be worked out.
#pragma once

#include "Checker.h"

#include <unordered_map>
#include <unordered_set>

namespace spa::lowering {

/// The names of one kind of thing, numbered in the order of their declarations.
class NameTable {
public:
  /// `kind` is for messages: "state", "module".
  NameTable(std::string kind, Checker &checker) : kind(std::move(kind)), checker(checker) {}

  /// Reports a name that is taken. It gets a number all the same, which no lookup gives.
  void declare(const syntax::Name &name);
  std::optional<std::size_t> find(const std::string &name) const;
  /// Throws, with a suggestion, if there is no such name.
  std::size_t get(const syntax::Name &name) const;
  const std::vector<std::string> &names() const { return texts; }

private:
  std::string kind;
  Checker &checker;
  std::vector<std::string> texts;
  std::vector<SourceRange> ranges;
  std::unordered_map<std::string, std::size_t> numbers;
};

class FreshNames {
public:
  void reserve(const std::string &name) { taken.insert(name); }
  /// `stem` if it is free, or else as `numbered`.
  std::string fresh(const std::string &stem);
  /// The first free one of `stem_1`, `stem_2`, ...
  std::string numbered(const std::string &stem);

private:
  std::unordered_set<std::string> taken;
  std::unordered_map<std::string, std::size_t> counters;
};

/// A use of the definition numbered `used`.
struct Use {
  std::size_t used = 0;
  SourceRange range = {};
};

/// Orders definitions so that each comes after those that it `uses`. Calls `onCycle` for each use
/// that closes a cycle.
std::vector<std::size_t> dependencyOrder(const std::vector<std::vector<Use>> &uses,
                                         const std::function<void(const Use &)> &onCycle);

} // namespace spa::lowering
