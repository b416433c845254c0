#pragma once

#include <boost/container/static_vector.hpp>
#include <optional>

#include "compiler/graph.hpp"

namespace fmodc {

// Takes nodes apart into terms and factors, looking through names. It runs for every sum that is made, so it
// opens only a few of each, and leaves the rest whole.
class Shapes {
 public:
  static constexpr std::size_t kMostParts = 8;

  // A term that may be subtracted, or a factor that may divide.
  struct Part {
    NodeId node = NodeId::Invalid;
    bool inverse = false;
  };
  using Parts = boost::container::static_vector<Part, 2 * kMostParts>;

  // Factors of 1 are left out, and a negative number counts by its size.
  struct Product {
    Parts factors;
    bool negative = false;
  };

  Shapes(const Graph& graph, bool opens_parameters) : graph_(graph), opens_parameters_(opens_parameters) {}

  // What a let stands for, or, if they are opened, a parameter that is a formula or 1.
  NodeId resolve(NodeId id);
  // An inner sum that has an accurate form of its own stays whole, and so does the outer one unless `open`.
  Parts terms(Part sum, bool open = false);
  Product factors(Part term);
  // Without the factors that the two have in common.
  Product quotient(const Product& top, const Product& bottom) const;
  // The terms of a - b, if some of them cancel.
  std::optional<Parts> difference(NodeId a, NodeId b);
  // The terms of a - 1, if it is a sum with the term 1.
  std::optional<Parts> minus_one(NodeId a);

  bool is_sum(NodeId id) const { return graph_[id].op == Op::Add || graph_[id].op == Op::Subtract; }
  // A divisor and its dividend have a term in common, as in K / (K + x).
  bool is_share(const Node& node);
  // The same node, or numbers of the same size.
  bool same_size(NodeId a, NodeId b) const;
  bool is_negative(Part term) const;

  // The parameters that were looked through. A run may give them other values than their definitions.
  const std::vector<NodeId>& opened() const { return opened_; }
  void forget_opened(std::size_t kept) { opened_.resize(kept); }
  // Whether opening parameters could have found more.
  bool passed_parameter() const { return passed_parameter_; }

 private:
  void add_terms(Part term, bool open, int& steps, Parts& terms);
  void add_factors(Part factor, int& steps, Product& product);

  const Graph& graph_;
  bool opens_parameters_;
  bool passed_parameter_ = false;
  std::vector<NodeId> opened_;
};

}  // namespace fmodc
