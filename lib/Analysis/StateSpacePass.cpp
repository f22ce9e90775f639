// The `state-space` pass: the size of the flat system, and on request the system itself.
#include "spa/Analysis/StateSpace.h"
#include "spa/Pass/Pass.h"

#include "Flat/Expander.h"
#include "Flat/Lists.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <numeric>

namespace spa {
namespace {

/// By source and then by target, at the model's present rates.
void listFlatTransitions(const PassContext &pass, const StateSpace &space, const Action &action,
                         Json &listed) {
  const Model &model = *pass.module.model;
  const StateLayout &layout = space.layout();
  const flat::ActionProgram program = flat::compileAction(model, layout, action);
  flat::Expander expander(model, layout, pass.context.settings.flatSelfloops);
  const std::size_t batch = flat::batchSize(program.fanOut(), layout.words());
  for (std::size_t first = 0; first < space.size(); first += batch) {
    const auto states = space.slice(first, std::min(batch, space.size() - first));
    if (!program.mayLeave(states, layout.words()))
      continue;
    pass.context.progress("listing transitions", listed.size());
    const SuccessorList &list = expander.expandAll(program, states);
    std::vector<std::size_t> order(list.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
      if (list.source(a) != list.source(b))
        return a < b;
      return std::is_lt(
          flat::compareWords(list.target(a).data(), list.target(b).data(), layout.words()));
    });
    for (const std::size_t index : order)
      listed.push_back({{"source", stateName(model, layout, space[first + list.source(index)])},
                        {"action", action.name},
                        {"target", stateName(model, layout, list.target(index))},
                        {"rate", list.rate(index)}});
  }
}

Json listFlatSystem(const PassContext &pass, const StateSpace &space, ActionId only) {
  const Model &model = *pass.module.model;
  const Limits &limits = pass.context.settings.limits;
  if (std::max<std::uint64_t>(space.size(), only.valid()
                                                ? space.transitionCount(only)
                                                : space.transitionCount()) > limits.listing)
    throw limitError("the listing of the flat system", limits, &Limits::listing);
  Json states = Json::array();
  for (std::size_t state = 0; state < space.size(); ++state)
    states.push_back(stateName(model, space.layout(), space[state]));
  Json transitions = Json::array();
  for (std::size_t action = 0; action < model.actions.size(); ++action)
    if (!only.valid() || only == ActionId(action))
      listFlatTransitions(pass, space, model.actions[action], transitions);
  return {{"states", std::move(states)}, {"transitions", std::move(transitions)}};
}

class StateSpacePass : public Pass {
public:
  PassResult run(PassContext &pass, const PassOptions &options) override {
    const Model &model = *pass.module.model;
    const ActionId only =
        options.has("action") ? model.actionNamed(options.get("action")) : ActionId();
    const StateSpace &space = pass.analyses.get<StateSpaceAnalysis>();
    // Names are distinct, and inserting by key would search all those before.
    Json::object_t actions;
    for (std::size_t action = 0; action < model.actions.size(); ++action)
      actions.emplace_back(model.actions[action].name, space.transitionCount(ActionId(action)));
    Json result = {{"states", space.size()}, {"transitions", space.transitionCount()}};
    result["actions"] = std::move(actions);
    if (options.has("list"))
      result["list"] = listFlatSystem(pass, space, only);
    return PassResult::of(std::move(result));
  }
};

} // namespace

PassInfo stateSpacePass() {
  return {.name = "state-space",
          .description = "Count the reachable states and the transitions of the flat system",
          .options = {{.name = "list", .description = "List them too", .isFlag = true},
                      {.name = "action", .description = "List only this action's transitions"}},
          .create = makePass<StateSpacePass>};
}

} // namespace spa
