// Builds a model in code, with no parser.
//
//     spa::ModelBuilder builder;
//     const auto queue = builder.addProcess("Queue", "Empty");
//     builder.addTransition(queue, "Empty", "arrive", 0.5, "Full");
//     builder.addTransition(queue, "Full", "serve", 1, "Empty");
//     const auto server = builder.addProcess("Server", "Ready");
//     builder.addTransition(server, "Ready", "serve", 4, "Ready");
//     spa::Module module = builder.build(builder.compose(queue, {"serve"}, server));
#pragma once

#include "spa/IR/Module.h"

#include <map>

namespace spa {

/// Names are identifiers. States and actions are made when they are first named. Wrong use throws
/// an `Error`, at the latest in `build`.
class ModelBuilder {
public:
  /// A process, or a composition of parts.
  using Part = Id<struct PartTag>;

  Part addProcess(std::string name, const std::string &initialState);
  /// Without a rate, it is a `?`. The rates of equal transitions add up.
  void addTransition(Part process, const std::string &source, const std::string &action,
                     std::optional<double> rate, const std::string &target);
  /// `left |[actions]| right`.
  Part compose(Part left, const std::vector<std::string> &actions, Part right);

  /// The verified module of `system`, in which no process may occur twice.
  Module build(Part system) const;

private:
  /// Numbers names in the order in which they come.
  struct Names {
    std::vector<std::string> list = {};
    std::map<std::string, std::size_t> indices = {};

    std::size_t intern(const std::string &name);
  };

  struct PartData {
    std::string name = {};
    Names states = {};
    std::map<std::tuple<ActionId, LocalState, LocalState>, std::optional<double>> rates = {};
    Part left = {};
    Part right = {};
    std::vector<ActionId> synchronised = {};
  };

  const PartData &dataOf(Part part) const;
  static NodeId addLeaf(const PartData &process, Model &model);

  std::vector<PartData> parts;
  Names actions;
};

} // namespace spa
