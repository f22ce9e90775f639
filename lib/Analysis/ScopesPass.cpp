// The pass `scopes`.
#include "TransitionListing.h"
#include "spa/Analysis/PerformableActions.h"
#include "spa/Analysis/Scopes.h"

#include <nlohmann/json.hpp>

#include <array>

namespace spa {
namespace {

/// Each action has a list of scopes, and one of neighbours for each process that has the action.
void checkScopesListing(const Context &context, const Model &model,
                        const std::vector<ActionId> &actions) {
  std::size_t lists = 0;
  for (const ActionId id : actions)
    lists += 1 + model[id].processes().size();
  checkListingSize(context, "scopes and neighbours",
                   static_cast<double>(lists) * static_cast<double>(model.tree.size()));
}

Json describeNodeActions(const Model &model, NodeId node, const std::vector<ActionId> &actions,
                         const std::vector<ActionId> &performable) {
  Json entry;
  entry["node"] = model.nodeName(node);
  if (!model.tree[node].isLeaf())
    entry["children"] = model.nodeNames(std::array{model.tree[node].left, model.tree[node].right});
  entry["act"] = Json::array();
  for (const ActionId id : actions)
    if (model[id].occursBelow(model.tree[node]))
      entry["act"].push_back(model[id].name);
  entry["actPerf"] = Json::array();
  for (const ActionId id : performable)
    entry["actPerf"].push_back(model[id].name);
  return entry;
}

Json describeActionScopes(const Model &model, const Action &action) {
  Json scopes = Json::array();
  for (const NodeId root : scopeRoots(model.tree, action))
    scopes.push_back({{"root", model.nodeName(root)},
                      {"processes", namesOfProcesses(model, model.tree.processesBelow(root))}});
  Json neighbourhoods = Json::array();
  for (const ProcessId process : action.processes()) {
    const Neighbourhoods found = neighbourhoodsOf(model.tree, action, process);
    neighbourhoods.push_back({{"process", model[process].name},
                              {"cannot", model.nodeNames(found.cannot)},
                              {"may", model.nodeNames(found.may)},
                              {"must", model.nodeNames(found.must)}});
  }
  return {{"action", action.name},
          {"scopes", std::move(scopes)},
          {"neighbourhoods", std::move(neighbourhoods)}};
}

class ScopesPass final : public Pass {
public:
  PassResult run(PassContext &pass, const PassOptions &options) override {
    const Model &model = *pass.module.model;
    const std::vector<ActionId> actions = filteredActions(model, options);
    checkScopesListing(pass.context, model, actions);
    const auto performable = performableActions(pass.module, pass.context, actions);
    Json result = {{"nodes", Json::array()}, {"actions", Json::array()}};
    for (std::size_t node = 0; node < model.tree.size(); ++node)
      result["nodes"].push_back(
          describeNodeActions(model, NodeId(node), actions, performable[node]));
    for (const ActionId id : actions)
      result["actions"].push_back(describeActionScopes(model, model[id]));
    return PassResult::of(std::move(result));
  }
};

} // namespace

PassInfo scopesPass() {
  return {.name = "scopes",
          .description = "List the actions of each node, and the scopes and neighbourhoods of each "
                         "action",
          .options = {actionFilterOption()},
          .create = makePass<ScopesPass>};
}

} // namespace spa
