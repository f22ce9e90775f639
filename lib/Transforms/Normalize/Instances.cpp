// Finds the text of each PRISM module, and how it is renamed.
#include "Instances.h"

#include <fmt/core.h>

namespace spa::lowering {
namespace {

Renamings ownRenamings(const syntax::ModuleDefinition &copy, const std::set<std::string> &formulas,
                       Checker &checker) {
  Renamings renamings;
  for (const syntax::Renaming &renaming : copy.renamings) {
    if (!renamings.emplace(renaming.from.text, renaming.to).second)
      checker.report(fmt::format("'{}' is renamed twice", renaming.from.text), renaming.from.range);
    for (const syntax::Name *name : {&renaming.from, &renaming.to})
      if (formulas.contains(name->text))
        checker.report(fmt::format("the formula '{}' cannot be part of a renaming, because "
                                   "formulas are expanded first",
                                   name->text),
                       name->range);
  }
  return renamings;
}

Instance copyOf(const Instance &base, const syntax::ModuleDefinition &copy, const Renamings &own,
                Checker &checker) {
  for (const syntax::VariableDeclaration &variable : base.text->variables)
    if (const std::string name = renamed(variable.name, base.renamings).text; !own.contains(name))
      checker.report(
          fmt::format("the module '{}' must rename the variable '{}'", copy.name.text, name),
          copy.name.range);
  Instance instance{&copy, base.text, own};
  for (const auto &[from, to] : base.renamings)
    instance.renamings[from] = renamed(to, own);
  return instance;
}

} // namespace

std::vector<Instance> instancesOf(const syntax::PrismFile &file, const NameTable &modules,
                                  Checker &checker) {
  std::set<std::string> formulas;
  for (const syntax::Definition &formula : file.formulas)
    formulas.insert(formula.name.text);
  std::vector<std::vector<Use>> bases(file.modules.size());
  for (std::size_t number = 0; number < bases.size(); ++number)
    if (const std::optional<syntax::Name> &base = file.modules[number].base)
      checker.attempt([&] { bases[number].push_back({modules.get(*base), base->range}); });
  const std::vector<std::size_t> order = dependencyOrder(bases, [&](const Use &use) {
    checker.report(fmt::format("the module '{}' is a copy of itself", modules.names()[use.used]),
                   use.range);
  });
  checker.throwIfAny();

  std::vector<Instance> instances(file.modules.size());
  for (const std::size_t number : order) {
    const syntax::ModuleDefinition &module = file.modules[number];
    instances[number] = module.base ? copyOf(instances[bases[number].front().used], module,
                                             ownRenamings(module, formulas, checker), checker)
                                    : Instance{&module, &module};
  }
  checker.throwIfAny();
  return instances;
}

} // namespace spa::lowering
