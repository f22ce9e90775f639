// What the modules of a PRISM file stand for, when some are renamed copies of others.
#pragma once

#include "spa/IR/Syntax.h"

#include <functional>
#include <map>

namespace spa::syntax {

/// What the names in a module's text stand for in a renamed copy. Other names stay.
using Renamings = std::map<std::string, Name, std::less<>>;

Name renamed(const Name &name, const Renamings &renamings);

/// The renamings that `copy` itself lists.
Renamings ownRenamings(const ModuleDefinition &copy);

/// A module, seen as a text and a renaming of it.
struct Instance {
  const ModuleDefinition *definition = nullptr;
  const ModuleDefinition *base = nullptr; ///< The module that it copies, which may be a copy too.
  const ModuleDefinition *text = nullptr; ///< The module that has the commands.
  Renamings renamings = {};               ///< From `text`, through any copies between.

  std::string nameFor(std::string_view written) const;
};

/// One for each module, in order. Throws if a copy does not lead back to a module with commands.
std::vector<Instance> instancesOf(const PrismFile &file, const Source &source);

/// The text of the formula that a Name node stands for, or null.
using FormulaLookup = std::function<const Expr *(const Expr &name)>;

/// As `resolve`, in PRISM's order: formulas are expanded, and then names and functions renamed.
Expr resolveRenamed(const Expr &expr, const Renamings &renamings, const FormulaLookup &formula,
                    const NameLookup &lookup, const Source &source);

} // namespace spa::syntax
