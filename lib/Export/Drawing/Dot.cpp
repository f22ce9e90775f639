// Writes the model, or its flat system, for Graphviz.
#include "EditedModel.h"
#include "Markup.h"
#include "spa/Analysis/StateSpace.h"
#include "spa/Analysis/Successors.h"
#include "spa/Export/Export.h"
#include "spa/Support/Wording.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>

namespace spa {
namespace drawing {
namespace {

constexpr std::size_t dotStatesPerProcess = 30;
constexpr std::size_t dotArrowsPerProcess = 90;
constexpr std::size_t dotOperatorLength = 60;
constexpr std::uint64_t dotReadableTransitions = 1000;
constexpr std::string_view dotEditColour = "#c2410c";

constexpr std::string_view dotDefaults = R"(  graph [fontname=Helvetica, fontsize=12, nodesep=0.4];
  node [fontname=Helvetica, fontsize=11, shape=box, style=rounded, height=0.3, width=0.3];
  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7];
)";

/// Text for an HTML-like label, where Graphviz still expands escapes such as \N.
std::string dotText(const Caption &caption) {
  std::string text;
  for (const char byte : escaped(caption.text))
    text.append(byte == '\\' ? 2 : 1, byte);
  return caption.edited ? fmt::format(R"(<font color="{}">{}</font>)", dotEditColour, text) : text;
}

std::string dotHighlight(bool edited) {
  return edited ? fmt::format(R"(, color="{}", penwidth=2)", dotEditColour) : "";
}

std::string dotState(std::string_view id, const std::string &name, bool initial) {
  return fmt::format("{} [label=<{}>{}];\n", id, dotText({name}), initial ? ", peripheries=2" : "");
}

std::string dotStateId(ProcessId process, LocalState state) {
  return fmt::format("p{}s{}", process.index(), state.index());
}

/// One edge for each pair of states, with a line of its label for each transition.
void writeDotArrows(const EditedModel &model, std::span<const Arrow> arrows, std::ostream &out) {
  for (auto next = arrows.begin(); next != arrows.end();) {
    const LocalTransition &ends = next->transition;
    std::string label;
    bool edited = false;
    for (; next != arrows.end() && next->transition.source == ends.source &&
           next->transition.target == ends.target;
         ++next) {
      label += fmt::format("{}{}", label.empty() ? "" : "<br/>", dotText(model.captionOf(*next)));
      edited = edited || next->edited();
    }
    out << fmt::format("    {} -> {} [label=<{}>{}];\n", dotStateId(ends.process, ends.source),
                       dotStateId(ends.process, ends.target), label, dotHighlight(edited));
  }
}

/// Returns a state of the drawing, since an edge to a cluster has to end at one of its nodes.
LocalState writeDotAutomaton(const EditedModel &model, ProcessId process, std::ostream &out) {
  const Excerpt excerpt = model.excerptOf(process, dotStatesPerProcess, dotArrowsPerProcess);
  const bool edited = model.isEdited(ProcessTree::leafOf(process));
  std::string label = dotText({model.model()[process].name, edited});
  if (!excerpt.omission.empty())
    label += fmt::format("<br/><i>{}</i>", excerpt.omission);
  out << fmt::format("  subgraph cluster{} {{\n", process.index())
      << fmt::format("    graph [label=<{}>, labelloc=b, color=gray60{}];\n", label,
                     dotHighlight(edited));
  for (const LocalState state : excerpt.states)
    out << "    "
        << dotState(dotStateId(process, state), model.model().stateName(process, state),
                    model.isInitial(process, state));
  writeDotArrows(model, excerpt.arrows, out);
  out << "  }\n";
  return excerpt.states.front();
}

void writeDotInnerNode(const EditedModel &model, NodeId id, std::span<const LocalState> anchors,
                       std::ostream &out) {
  const ProcessTree &tree = model.model().tree;
  const std::string name = model.model().nodeName(id);
  std::string label;
  for (const Caption &caption : model.operatorOf(id, dotOperatorLength))
    label += dotText(caption);
  out << fmt::format("  {0} [label=<{0}<br/>{1}>, style=filled, fillcolor=gray95{2}];\n", name,
                     label, dotHighlight(model.isEdited(id)));
  for (const NodeId child : {tree[id].left, tree[id].right}) {
    const ProcessId process = tree[child].first;
    // Graphviz ignores `ordering` around clusters, but keeps to the sides that ports suggest.
    const std::string style =
        child == tree[id].left ? "dir=none, tailport=sw" : "dir=none, tailport=se";
    if (tree[child].isLeaf())
      out << fmt::format("  {} -> {} [{}, minlen=2, lhead=cluster{}];\n", name,
                         dotStateId(process, anchors[process.index()]), style, process.index());
    else
      out << fmt::format("  {} -> {} [{}];\n", name, model.model().nodeName(child), style);
  }
}

/// The rate in `list` of the transition to `target`, or 0 if there is none.
double rateOfStepTo(const SuccessorList &list, StateRef target) {
  for (std::size_t index = 0; index < list.size(); ++index)
    if (std::equal(target.begin(), target.end(), list.target(index).begin()))
      return list.rate(index);
  return 0;
}

void writeDotFlatAction(const PassContext &pass, const StateSpace &space, ActionId id,
                        std::ostream &out) {
  const Action &action = (*pass.module.model)[id];
  const bool keepSelfloops = pass.context.settings.flatSelfloops == FlatSelfloops::Keep;
  Successors current(pass.module, space.layout(), action);
  Successors baseline(pass.module, space.layout(), pass.module.baseline[id.index()]);
  for (std::size_t source = 0; source < space.size(); ++source) {
    const SuccessorList &now = current.from(space[source]);
    const SuccessorList &before = baseline.from(space[source]);
    for (std::size_t index = 0; index < now.size(); ++index) {
      const std::size_t target = space.find(now.target(index)).value();
      if (target == source && !keepSelfloops)
        continue;
      const std::string rate = rounded(now.rate(index));
      const std::string old = rounded(rateOfStepTo(before, now.target(index)));
      const bool edited = old != rate;
      const std::string text =
          fmt::format("({}, {}{})", action.name, edited ? old + " → " : "", rate);
      out << fmt::format("  s{} -> s{} [label=<{}>{}];\n", source, target, dotText({text, edited}),
                         dotHighlight(edited));
    }
  }
}

std::vector<bool> initialFlatStates(const Model &model, const StateSpace &space) {
  std::vector<bool> initial(space.size());
  const std::size_t words = space.layout().words();
  const std::vector<Word> states = packedInitialStates(model, space.layout());
  for (std::size_t at = 0; at < states.size(); at += words)
    initial[space.find({&states[at], words}).value()] = true;
  return initial;
}

} // namespace
} // namespace drawing

void writeDot(PassContext &pass, std::ostream &out) {
  const drawing::EditedModel edited(pass.module);
  const Model &model = edited.model();
  out << "digraph model {\n  compound=true;\n" << drawing::dotDefaults;
  std::vector<LocalState> anchors;
  anchors.reserve(model.processes.size());
  for (std::size_t process = 0; process < model.processes.size(); ++process)
    anchors.push_back(drawing::writeDotAutomaton(edited, ProcessId(process), out));
  for (const NodeId node : model.tree.bottomUp())
    if (!model.tree[node].isLeaf())
      drawing::writeDotInnerNode(edited, node, anchors, out);
  out << "}\n";
}

void writeFlatDot(PassContext &pass, std::ostream &out) {
  const Model &model = *pass.module.model;
  const StateSpace &space = pass.analyses.get<StateSpaceAnalysis>();
  const Limits &limits = pass.context.settings.limits;
  if (space.transitionCount() > limits.listing)
    throw limitError("the number of flat transitions to draw", limits, &Limits::listing);
  if (space.transitionCount() > drawing::dotReadableTransitions)
    pass.context.warn(fmt::format("Graphviz may take very long to lay out {}",
                                  counted(space.transitionCount(), "transition")));

  out << "digraph flat {\n" << drawing::dotDefaults;
  const std::vector<bool> initial = drawing::initialFlatStates(model, space);
  for (std::size_t state = 0; state < space.size(); ++state)
    out << "  "
        << drawing::dotState(fmt::format("s{}", state),
                             stateName(model, space.layout(), space[state]), initial[state]);
  for (std::size_t action = 0; action < model.actions.size(); ++action)
    drawing::writeDotFlatAction(pass, space, ActionId(action), out);
  out << "}\n";
}

} // namespace spa
