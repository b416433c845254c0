#include <fmt/format.h>

#include <algorithm>

#include "base/unicode.hpp"
#include "render/analysis_output.hpp"
#include "render/model_text.hpp"
#include "render/text_layout.hpp"

namespace fmodc::cli {
namespace {

// "formula = value", without repeating a formula that is just the number.
std::string equation_text(const FormulaText& formula, double value) {
  const std::string number = number_text(value);
  return formula && *formula != number ? *formula + " = " + number : number;
}

std::string complex_text(std::complex<double> z) {
  return z.imag() == 0 ? number_text(z.real())
                       : fmt::format("{} ± {}i", number_text(z.real()), number_text(z.imag()));
}

std::string polynomial_text(const std::vector<Quantity>& coefficients) {
  std::string text;
  for (std::size_t i = 0; i < coefficients.size(); ++i) {
    const std::size_t power = coefficients.size() - 1 - i;
    if (i > 0)
      text += fmt::format(" {} {}{}", coefficients[i].value < 0 ? '-' : '+',
                          number_text(std::abs(coefficients[i].value)), power > 0 ? " " : "");
    if (power > 0) text += power > 1 ? fmt::format("λ^{}", power) : "λ";
  }
  return text;
}

class AnalysisWriter {
 public:
  AnalysisWriter(Page& page, const Model& model, const Analysis& analysis)
      : page_(page), model_(model), analysis_(analysis) {}

  void write(std::optional<double> at_time) {
    summary();
    if (at_time)
      paragraph(fmt::format("Equilibria and R0 are for the rates held as they are at t = {}.", *at_time));
    jacobian();
    reproduction_number();
    equilibria();
    if (analysis_.reproduction_number) {
      heading("Global stability of the disease-free state");
      paragraph(judged(analysis_.global_stability));
    }
    well_posedness();
    claims();
    if (!analysis_.notes.empty()) heading("Notes");
    for (const std::string& note : analysis_.notes) paragraph(note);
  }

 private:
  const std::string& name(std::size_t i) const { return model_.compartments[i].name; }
  void heading(const std::string& title) { page_.heading(title); }
  void paragraph(const std::string& words, std::size_t indent = 2) { page_.paragraph(words, indent / 2); }
  static std::string judged(const Judgement& judgement) {
    return fmt::format("{}: {}.", word_for(judgement.verdict), judgement.detail);
  }

  std::string names(const std::vector<std::size_t>& compartments) const {
    std::vector<std::string> words;
    for (const std::size_t i : compartments) words.push_back(name(i));
    return list_words(words);
  }

  static std::string_view kind_text(const Equilibrium& equilibrium) {
    constexpr std::array<std::string_view, 3> kKinds = {"disease-free equilibrium", "endemic equilibrium",
                                                        "equilibrium"};
    return kKinds.at(static_cast<std::size_t>(equilibrium.kind));
  }

  void summary() {
    heading("Summary");
    paragraph(analysis_.reproduction_number
                  ? "R0 = " + number_text(analysis_.reproduction_number->quantity.value)
                  : "R0 is undefined");
    for (std::size_t e = 0; e < analysis_.equilibria.size(); ++e) {
      const Equilibrium& equilibrium = analysis_.equilibria[e];
      paragraph(fmt::format("E{}, {}{}: {}", e + 1, kind_text(equilibrium),
                            equilibrium.free.empty() ? "" : " (one of a family)",
                            word_for(equilibrium.stability.verdict)));
    }
    if (analysis_.equilibria.empty()) paragraph("No non-negative equilibrium was found");
    if (analysis_.backward_bifurcation)
      paragraph("Notice: an endemic equilibrium exists although R0 < 1, as in a backward bifurcation");
    const auto count = [&](Verdict verdict) {
      return std::ranges::count(analysis_.claims, verdict, &Judgement::verdict);
    };
    if (analysis_.claims.empty()) return;
    paragraph(fmt::format("Claims: {} proved, {} refuted, {} undecided", count(Verdict::Proved),
                          count(Verdict::Refuted), count(Verdict::Undecided)));
  }

  // As a grid if that fits the page, and otherwise its non-zero entries one to a line.
  void matrix(std::string_view symbol, const TextRows& cells, const std::vector<std::string>& labels) {
    CellRows grid = {{math(std::string(symbol))}};
    CellRows list;
    std::size_t width = 0;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      grid[0].push_back(math(labels[i]));
      grid.push_back({math(labels[i])});
      std::size_t column_width = display_width(labels[i]);
      for (std::size_t j = 0; j < cells.size(); ++j) {
        grid.back().push_back(math(cells[i][j]));
        column_width = std::max(column_width, display_width(cells[j][i]));
        if (cells[i][j] != "0")
          list.push_back({math(fmt::format("{}({}, {}) = {}", symbol, labels[i], labels[j], cells[i][j]))});
      }
      width += column_width + 2;
    }
    if (list.empty()) list.push_back({math(fmt::format("{} = 0", symbol))});
    width <= 90 && cells.size() > 1 ? page_.table(grid) : page_.lines(list, 2);
  }

  // A sentence and the lines that it introduces, if there are any.
  void introduce(const std::string& words, const CellRows& rows, std::size_t indent = 2) {
    if (rows.empty()) return;
    paragraph(words, indent);
    page_.lines(rows, indent / 2 + 1);
  }

  void jacobian() {
    heading("Jacobian");
    TextRows cells;
    std::vector<std::string> labels;
    for (const std::vector<FormulaText>& row : analysis_.jacobian) {
      labels.push_back(name(cells.size()));
      cells.emplace_back();
      for (const FormulaText& entry : row) cells.back().push_back(entry.value_or("(too long to show)"));
    }
    matrix("J", cells, labels);
    CellRows lets;
    const std::vector<NodeId> used = model_.graph.reachable(model_.rates());
    for (const Let& let : model_.lets) {
      if (std::ranges::binary_search(used, let.value.node))
        lets.push_back({math(let.name + " = " + definition_of(model_, let.value))});
    }
    introduce("where", lets);
  }

  void assumptions(const std::vector<std::string>& zeros, std::size_t indent) {
    if (!zeros.empty())
      paragraph(fmt::format("The formulae take {} to be 0, as at present.", list_words(zeros)), indent);
  }

  void reproduction_number() {
    heading("Reproduction number");
    if (!analysis_.reproduction_number)
      return paragraph("R0 is undefined: " + analysis_.reproduction_number_note + ".");
    const ReproductionNumber& r0 = *analysis_.reproduction_number;
    std::vector<std::string> labels;
    CellRows split;
    for (std::size_t k = 0; k < r0.infected.size(); ++k) {
      labels.push_back(name(r0.infected[k]));
      if (r0.new_infections[k] != "0")
        split.push_back(
            {"into " + labels.back() + ":", math(r0.new_infections[k].value_or("(too long to show)"))});
    }
    introduce("New infections, which make F; every other term makes V:", split);
    std::vector<std::string> state;
    for (const auto& [i, value] : r0.disease_free_state)
      state.push_back(name(i) + " = " + number_text(value));
    paragraph("At the disease-free state, where " + list_words(state) + ":");
    for (const auto& [symbol, entries] : {std::pair("F", &r0.f), std::pair("V", &r0.v)}) {
      TextRows cells;
      for (const std::vector<Quantity>& row : *entries) {
        cells.emplace_back();
        for (const Quantity& entry : row)
          cells.back().push_back(entry.formula.value_or(number_text(entry.value)));
      }
      matrix(symbol, cells, labels);
    }
    introduce("The spectral radius of F times the inverse of V is",
              {{math("R0 = " + equation_text(r0.quantity.formula, r0.quantity.value))}});
    if (r0.polynomial) introduce("which is the largest root of", {{math(*r0.polynomial + " = 0")}});
    assumptions(r0.assuming_zero, 2);
    std::vector<std::pair<std::string, double>> ranked = r0.elasticities;
    std::ranges::stable_sort(ranked, std::greater<>(),
                             [](const auto& entry) { return std::abs(entry.second); });
    CellRows rows;
    for (const auto& [parameter, value] : ranked) {
      if (value != 0) rows.push_back({math(parameter), math(fmt::format("{:.6g}", value))});
    }
    introduce("Elasticities, the per cent change in R0 for one per cent in a parameter:", rows);
  }

  void local_stability(const LocalStability& local) {
    if (!local.conditions.empty()) {
      page_.lines({{"Characteristic polynomial:", math(polynomial_text(local.polynomial))}}, 2);
      paragraph(
          fmt::format(
              "Routh-Hurwitz {}. With a1, a2, ... the coefficients after the first, these must be positive:",
              local.hurwitz_holds ? "holds" : "fails"),
          4);
    }
    for (const HurwitzCondition& condition : local.conditions) {
      std::string remark = condition.for_all_parameters ? ", as for all positive parameters" : "";
      if (!condition.equivalent_to.empty()) remark = "; it holds exactly when " + condition.equivalent_to;
      page_.lines({{math(condition.name + " = " +
                         equation_text(condition.quantity.formula, condition.quantity.value)),
                    fmt::format("({}{})", condition.holds ? "holds" : "fails", remark)}},
                  3);
    }
    std::string eigenvalues;
    for (const std::complex<double> z : local.eigenvalues) {
      if (z.imag() >= 0) eigenvalues += (eigenvalues.empty() ? "" : ", ") + complex_text(z);
    }
    if (!eigenvalues.empty()) paragraph("Eigenvalues: " + eigenvalues, 4);
    if (local.critical_order)
      paragraph(fmt::format("Critical order: {} (one Caputo order is stable below it)",
                            number_text(*local.critical_order)),
                4);
    paragraph(fmt::format("Verdict: {}, since {}.", word_for(local.verdict), local.reason), 4);
  }

  void equilibria() {
    heading("Equilibria");
    paragraph(analysis_.equilibria_note);
    if (!analysis_.set_aside.empty())
      paragraph(
          fmt::format("Set aside, since no other rate depends on them: {}.", names(analysis_.set_aside)));
    for (const std::string& law : analysis_.conservation_laws)
      paragraph("Conserved, which removes one dimension: " + law + ".");
    for (std::size_t e = 0; e < analysis_.equilibria.size(); ++e) {
      const Equilibrium& equilibrium = analysis_.equilibria[e];
      page_.subheading(fmt::format("E{}, {}", e + 1, kind_text(equilibrium)));
      for (const Equilibrium::Component& part : equilibrium.state) {
        const bool aside = std::ranges::count(analysis_.set_aside, part.compartment) > 0;
        const FormulaText formula =
            part.short_formula == name(part.compartment) ? std::nullopt : part.short_formula;
        page_.lines({{math(name(part.compartment) + " = " + equation_text(formula, part.quantity.value)),
                      aside ? "(or any other value)" : ""}},
                    2);
      }
      if (equilibrium.polynomial) page_.lines({{"where", math(*equilibrium.polynomial + " = 0")}}, 2);
      assumptions(equilibrium.assuming_zero, 4);
      if (!equilibrium.growing.empty())
        paragraph(fmt::format("Still accumulating here: {}.", names(equilibrium.growing)), 4);
      if (!equilibrium.free.empty()) {
        paragraph(fmt::format("This is one of a family in which {} can vary. Only the directions across the "
                              "family are judged, and only at this point.",
                              names(equilibrium.free)),
                  4);
      }
      local_stability(equilibrium.stability);
    }
  }

  void lipschitz(const WellPosedness::Lipschitz& found) {
    std::vector<std::string> sides;
    for (std::size_t i = 0; i < found.region.size(); ++i) {
      sides.push_back(fmt::format("{} in [{}, {}]", name(i), number_text(found.region[i].low),
                                  number_text(found.region[i].high)));
    }
    paragraph(fmt::format("Lipschitz constant: L = {} in the maximum norm, on the region with {}.",
                          number_text(found.constant), list_words(sides)));
    CellRows rows;
    if (found.contraction)
      rows.push_back({fmt::format("Contraction constant over the run, T = {}:", number_text(*found.horizon)),
                      number_text(*found.contraction)});
    if (std::isfinite(found.longest_horizon))
      rows.push_back({"Longest T on which it is below 1:", number_text(found.longest_horizon)});
    if (found.ulam_hyers) {
      rows.push_back({"Ulam-Hyers constant over the run:", number_text(*found.ulam_hyers)});
    } else if (found.ulam_hyers_half_way) {
      rows.push_back({"Ulam-Hyers constant over half that T:", number_text(*found.ulam_hyers_half_way)});
    }
    page_.lines(rows, 2);
  }

  void well_posedness() {
    const WellPosedness& found = analysis_.well_posedness;
    heading("Well-posedness");
    paragraph("Positivity is " + judged(found.positivity));
    CellRows faces;
    for (const WellPosedness::Face& face : found.faces) {
      faces.push_back({fmt::format("at {} = 0:", name(face.compartment)),
                       math(fmt::format("{}' = {}", name(face.compartment), face.rate.value_or("..."))),
                       face.judgement.verdict == Verdict::Proved
                           ? ""
                           : fmt::format("({})", word_for(face.judgement.verdict))});
    }
    page_.lines(faces, 2);
    if (found.total_rate)
      page_.lines({{"The total", math(found.total), "has the rate", math(*found.total_rate)}}, 1);
    if (found.bound) {
      page_.lines({{"It is bounded by", math(equation_text(found.bound->formula, found.bound->value))}}, 2);
      paragraph(fmt::format("The initial total, {}, lies {}.", number_text(found.initial_total),
                            found.initial_inside ? "inside that bound" : "outside that bound"),
                4);
    }
    paragraph(found.bound_detail, 4);
    if (found.lipschitz) lipschitz(*found.lipschitz);
    paragraph(found.lipschitz_detail, found.lipschitz ? 4 : 2);
  }

  void claims() {
    if (!analysis_.claims.empty()) heading("Claims");
    for (std::size_t i = 0; i < analysis_.claims.size(); ++i) {
      const Span& span = model_.claims[i].span;
      const std::string source = span.text();
      const std::string first = printable(source.substr(0, source.find_first_of("#\n")));
      paragraph(fmt::format("Line {}: {}{}", span.line(), first.substr(0, first.find_last_not_of(' ') + 1),
                            source.find('\n') == std::string::npos ? "" : " ..."));
      paragraph(judged(analysis_.claims[i]), 4);
    }
  }

  Page& page_;
  const Model& model_;
  const Analysis& analysis_;
};

}  // namespace

void write_analysis(Page& page, const Model& model, const Analysis& analysis, std::optional<double> at_time) {
  AnalysisWriter(page, model, analysis).write(at_time);
}

}  // namespace fmodc::cli
