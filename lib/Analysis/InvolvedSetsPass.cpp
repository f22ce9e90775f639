// The pass `involved-sets`.
#include "TransitionListing.h"
#include "spa/Analysis/InvolvedSets.h"

#include <nlohmann/json.hpp>

namespace spa {
namespace {

class InvolvedSetsPass final : public Pass {
public:
  PassResult run(PassContext &pass, const PassOptions &options) override {
    return listTransitions(pass, options, [](const FlatTransition &transition, Json &entry) {
      entry["scopes"] = transition.model.nodeNames(involvedScopes(transition));
      entry["involved"] = namesOfProcesses(transition.model, involvedSet(transition));
      entry["restricted"] = namesOfProcesses(transition.model, restrictedInvolvedSet(transition));
    });
  }
};

} // namespace

PassInfo involvedSetsPass() {
  return {.name = "involved-sets",
          .description = "List the involved set of each transition, and its restriction",
          .options = {actionFilterOption()},
          .create = makePass<InvolvedSetsPass>};
}

} // namespace spa
