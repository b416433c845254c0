#include "compiler/tape.hpp"

#include <algorithm>
#include <limits>

#include "compiler/operations.hpp"

namespace fmodc {
namespace {

// Lowering gives every value a register of its own. This shares registers between values that are never
// needed at once, which keeps a large model's tape in cache.
void reuse_registers(Tape& tape) {
  constexpr std::size_t kForever = std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> last_use(tape.registers, kForever);
  std::vector<bool> computed(tape.registers, false);
  for (std::size_t at = 0; at < tape.code.size(); ++at) {
    const Tape::Instruction& step = tape.code[at];
    computed[step.result] = true;
    for (const Register input : {step.a, step.b, step.c}) last_use[input] = computed[input] ? at : kForever;
  }
  for (const Register result : tape.results) last_use[result] = kForever;
  for (const Tape::Switch& held : tape.switches) last_use[held.actual] = kForever;

  std::vector<Register> renamed(tape.registers);
  Register count = 0;
  for (std::size_t r = 0; r < renamed.size(); ++r) renamed[r] = computed[r] ? 0 : count++;
  std::vector<Register> spare;
  for (std::size_t at = 0; at < tape.code.size(); ++at) {
    Tape::Instruction& step = tape.code[at];
    for (Register* input : {&step.a, &step.b, &step.c}) {
      if (last_use[*input] == at) {
        spare.push_back(renamed[*input]);
        last_use[*input] = kForever;
      }
      *input = renamed[*input];
    }
    if (spare.empty()) spare.push_back(count++);
    step.result = renamed[step.result] = spare.back();
    spare.pop_back();
  }
  for (Register& result : tape.results) result = renamed[result];
  for (Tape::Constant& constant : tape.constants) constant.target = renamed[constant.target];
  for (Tape::Switch& held : tape.switches)
    held = {renamed[held.actual], renamed[held.held], held.node, held.on_state};
  tape.registers = count;
}

class TapeWriter {
 public:
  TapeWriter(const Graph& graph, std::size_t states, std::span<const NodeId> switches)
      : graph_(&graph), switches_(switches), where_(graph.size(), kNowhere) {
    tape_.registers = Tape::kFirstState + states;
    tape_.series = graph.series();
    for (const NodeId id : switches)
      tape_.switches.push_back({Tape::kTime, fresh(), id, graph[id].depends.state});
  }

  // Depth first, so that a value is used soon after it is made.
  void add_result(NodeId root) {
    std::vector<NodeId> pending = {root};
    while (!pending.empty()) {
      const NodeId id = pending.back();
      const Node node = (*graph_)[id];
      const std::span<const NodeId> needed =
          node.computed_as != NodeId::Invalid ? std::span(&node.computed_as, 1) : node.operands();
      const auto missing =
          std::ranges::find_if(needed, [&](NodeId inner) { return where_[inner] == kNowhere; });
      if (where_[id] == kNowhere && !node.depends.constant() && missing != needed.end()) {
        pending.push_back(*missing);
        continue;
      }
      if (where_[id] == kNowhere) where_[id] = place(id);
      pending.pop_back();
    }
    tape_.results.push_back(where_[root]);
  }

  Tape finish() {
    reuse_registers(tape_);
    return std::move(tape_);
  }

 private:
  static constexpr Register kNowhere = std::numeric_limits<Register>::max();

  Register fresh() { return static_cast<Register>(tape_.registers++); }

  Register emit(Op op, Register a, Register b, Register c = Tape::kTime) {
    tape_.code.push_back({op, fresh(), a, b, c});
    return tape_.code.back().result;
  }

  Register place(NodeId id) {
    const Node node = (*graph_)[id];
    if (node.depends.constant()) {
      tape_.constants.push_back({fresh(), id});
      return tape_.constants.back().target;
    }
    if (node.computed_as != NodeId::Invalid) return where_[node.computed_as];
    if (node.op == Op::Time) return Tape::kTime;
    if (node.op == Op::State) return Tape::kFirstState + node.index;
    const auto input = [&](std::size_t k) { return k < node.arity ? where_[node.operand[k]] : Tape::kTime; };
    if (is_name(node.op)) return input(0);
    if (node.op == Op::Power && graph_->is(node.operand[1], 2)) return emit(Op::Multiply, input(0), input(0));
    const Register result = emit(node.op, input(0), input(1), input(2));
    const auto entry = std::ranges::lower_bound(switches_, id);
    if (entry == switches_.end() || *entry != id) return result;
    Tape::Switch& held = tape_.switches[static_cast<std::size_t>(entry - switches_.begin())];
    held.actual = result;
    return emit(Op::If, Tape::kHolding, held.held, result);
  }

  const Graph* graph_;
  std::span<const NodeId> switches_;
  NodeMap<Register> where_;
  Tape tape_;
};

}  // namespace

Tape lower_to_tape(const Graph& graph, std::span<const NodeId> roots, std::size_t states,
                   std::span<const NodeId> switches) {
  TapeWriter writer(graph, states, switches);
  for (const NodeId root : roots) writer.add_result(root);
  return writer.finish();
}

}  // namespace fmodc
