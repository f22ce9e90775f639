// The pass `participating-sets`.
#include "TransitionListing.h"
#include "spa/Analysis/ParticipatingSets.h"

#include <nlohmann/json.hpp>

namespace spa {
namespace {

class ParticipatingSetsPass final : public Pass {
public:
  PassResult run(PassContext &pass, const PassOptions &options) override {
    return listTransitions(pass, options, [](const FlatTransition &transition, Json &entry) {
      entry["moving"] = namesOfProcesses(transition.model, movingSet(transition));
      entry["stable"] = namesOfProcesses(transition.model, stableSet(transition));
      entry["participating"] = namesOfProcesses(transition.model, participatingSet(transition));
    });
  }
};

} // namespace

PassInfo participatingSetsPass() {
  return {.name = "participating-sets",
          .description = "List the moving, stable and participating set of each transition",
          .options = {actionFilterOption()},
          .create = makePass<ParticipatingSetsPass>};
}

} // namespace spa
