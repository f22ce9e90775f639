// The `equations` pass: each action's systems of equations, as data and in readable form.
#include "TransitionListing.h"
#include "spa/Analysis/Equations.h"
#include "spa/Pass/Pass.h"
#include "spa/Support/Numbers.h"

#include <nlohmann/json.hpp>

namespace spa {
namespace {

/// Writes one system in the model's own names.
class SystemPrinter {
public:
  SystemPrinter(const Model &model, const ActionEquations &equations)
      : model(model), equations(equations) {}

  Json unknowns() const {
    Json list = Json::array();
    for (std::size_t index = 0; index < equations.transitions.size(); ++index) {
      const LocalTransition &transition = equations.transitions[index];
      list.push_back({{"name", nameOf(UnknownId(index))},
                      {"process", model[transition.process].name},
                      {"source", model.stateName(transition.process, transition.source)},
                      {"target", model.stateName(transition.process, transition.target)},
                      {"rate", transition.unknown ? Json() : Json(transition.rate)}});
    }
    return list;
  }

  /// An unknown is its index, and a constant, sum or product an object with that one key.
  Json dataOf(TermId id) const {
    const Term &term = equations.system.terms[id.index()];
    if (term.kind == Term::Kind::Unknown)
      return term.unknown.index();
    if (term.kind == Term::Kind::Constant)
      return {{"constant", term.constant}};
    Json operands = Json::array();
    for (const TermId operand : term.operands)
      operands.push_back(dataOf(operand));
    return {{term.kind == Term::Kind::Sum ? "sum" : "product", std::move(operands)}};
  }

  std::string textOf(TermId id, bool inProduct = false) const {
    const Term &term = equations.system.terms[id.index()];
    if (term.kind == Term::Kind::Unknown)
      return nameOf(term.unknown);
    if (term.kind == Term::Kind::Constant)
      return formatNumber(term.constant);
    const bool isProduct = term.kind == Term::Kind::Product;
    std::string text;
    for (const TermId operand : term.operands) {
      if (!text.empty())
        text += isProduct ? " * " : " + ";
      text += textOf(operand, isProduct);
    }
    return inProduct ? '(' + text + ')' : text;
  }

private:
  std::string nameOf(UnknownId unknown) const {
    return "x[" + model.transitionName(equations.transitions[unknown.index()]) + ']';
  }

  const Model &model;
  const ActionEquations &equations;
};

Json systemToJson(const Model &model, const StateLayout &layout, const Action &action,
                  const Observations &observed, const ActionEquations &equations) {
  const SystemPrinter printer(model, equations);

  Json list = Json::array();
  for (std::size_t index = 0; index < equations.examples.size(); ++index) {
    const Equation &equation = equations.system.equations[index];
    const ActionEquations::Example &example = equations.examples[index];
    list.push_back({{"text", printer.textOf(equation.term) + " = " + formatNumber(equation.rate)},
                    {"term", printer.dataOf(equation.term)},
                    {"rate", equation.rate},
                    {"transitions", static_cast<std::uint64_t>(equation.weight)},
                    {"source", stateName(model, layout, observed.source(example.state))},
                    {"target", stateName(model, layout, observed.target(example.transition))}});
  }
  return {{"action", action.name},          {"scopes", model.nodeNames(equations.scopes)},
          {"equationCount", list.size()},   {"unknownCount", equations.transitions.size()},
          {"unknowns", printer.unknowns()}, {"equations", std::move(list)}};
}

class EquationsPass : public Pass {
public:
  PassResult run(PassContext &pass, const PassOptions &options) override {
    const Model &model = *pass.module.model;
    const std::vector<ActionId> actions = filteredActions(model, options);
    const StateLayout &layout = pass.analyses.get<StateSpaceAnalysis>().layout();
    const WantedRates &wanted = pass.analyses.get<WantedRatesAnalysis>();
    double listed = 0;
    Json systems = Json::array();
    for (const ActionId id : actions) {
      if (!options.has("action") && pass.module.target && !wanted.mentions(id))
        continue;
      const Observations observed = wanted.observeAll(id);
      for (const auto &equations : equationsByScope(pass.module, layout, model[id], observed)) {
        listed += static_cast<double>(equations.examples.size());
        checkListingSize(pass.context, "equations", listed);
        systems.push_back(systemToJson(model, layout, model[id], observed, equations));
      }
    }
    return PassResult::of({{"systems", std::move(systems)}});
  }
};

} // namespace

PassInfo equationsPass() {
  return {.name = "equations",
          .description = "List the equations that the local rates must satisfy",
          .options = {{"action", "Only this action; by default those that the target mentions"}},
          .create = makePass<EquationsPass>};
}

} // namespace spa
