// Follows the renamed copies of PRISM modules back to their texts.
#include "spa/IR/Instances.h"

#include <unordered_map>

namespace spa::syntax {
namespace {

void renameCalls(Expr &expr, const Renamings &renamings) {
  if (expr.kind == ExprKind::Call)
    expr.name = renamed({expr.name}, renamings).text;
  for (Expr &operand : expr.operands)
    renameCalls(operand, renamings);
}

Instance copyOf(const Instance &base, const ModuleDefinition &copy) {
  const Renamings own = ownRenamings(copy);
  Instance instance{&copy, base.definition, base.text, own};
  for (const auto &[from, to] : base.renamings)
    instance.renamings[from] = renamed(to, own);
  return instance;
}

} // namespace

Name renamed(const Name &name, const Renamings &renamings) {
  const auto found = renamings.find(name.text);
  return found == renamings.end() ? name : found->second;
}

Renamings ownRenamings(const ModuleDefinition &copy) {
  Renamings renamings;
  for (const Renaming &renaming : copy.renamings)
    renamings.emplace(renaming.from.text, renaming.to);
  return renamings;
}

std::string Instance::nameFor(std::string_view written) const {
  return renamed({std::string(written)}, renamings).text;
}

std::vector<Instance> instancesOf(const PrismFile &file, const Source &source) {
  std::unordered_map<std::string_view, std::size_t> numbers;
  std::vector<Instance> instances;
  for (const ModuleDefinition &module : file.modules) {
    numbers.emplace(module.name.text, instances.size());
    instances.push_back({.definition = &module, .text = module.base ? nullptr : &module});
  }
  for (std::size_t first = 0; first < instances.size(); ++first) {
    std::vector<std::size_t> chain = {first};
    while (instances[chain.back()].text == nullptr) {
      const Name &base = *file.modules[chain.back()].base;
      if (!numbers.contains(base.text) || chain.size() > instances.size())
        throw Error("this copy does not lead back to a module that is written out",
                    source.locate(base.range));
      chain.push_back(numbers[base.text]);
    }
    for (std::size_t link = chain.size() - 1; link-- > 0;)
      instances[chain[link]] = copyOf(instances[chain[link + 1]], file.modules[chain[link]]);
  }
  return instances;
}

Expr resolveRenamed(const Expr &expr, const Renamings &renamings, const FormulaLookup &formula,
                    const NameLookup &lookup, const Source &source) {
  const auto meaningOf = [&](const Expr &name) {
    if (const Expr *text = formula(name))
      return resolveRenamed(*text, renamings, formula, lookup, source);
    const Name to = renamed({name.name, name.range}, renamings);
    return lookup({.kind = name.kind, .primed = name.primed, .name = to.text, .range = to.range});
  };
  Expr copy = expr;
  renameCalls(copy, renamings);
  return resolve(copy, meaningOf, source);
}

} // namespace spa::syntax
