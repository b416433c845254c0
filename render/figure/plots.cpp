#include "render/figure/plots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "render/figure/scale.hpp"

namespace fmodc::render {

Figure titled_figure(const Model& model) { return {model.title.empty() ? model.name : model.title, {}, {}}; }

Label time_label(const Model& model) { return model.time_unit.empty() ? "t" : "t (" + model.time_unit + ")"; }

Label described(const Model& model, const std::string& name) {
  std::string description;
  const auto look_in = [&](const auto& items) {
    for (const auto& item : items) description += item.name == name ? item.description : "";
  };
  look_in(model.compartments);
  look_in(model.parameters);
  look_in(model.lets);
  return symbol_label(name) + (description.empty() ? "" : ", " + description);
}

Label values_label(const Design& design, std::span<const double> values, std::optional<std::size_t> skipped) {
  Label label;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (k != skipped)
      label = label + (label.runs.empty() ? "" : ", ") + symbol_label(design.axes[k].name) +
              fmt::format(" = {:.6g}", values[k]);
  }
  return label;
}

void add_legend(Figure& figure, const std::vector<Label>& labels) {
  const std::size_t keys = std::min<std::size_t>(labels.size(), 8);
  for (std::size_t k = 0; k < keys; ++k) {
    const std::size_t index = keys > 1 ? k * (labels.size() - 1) / (keys - 1) : 0;
    if (!labels[index].runs.empty())
      figure.legend.push_back({labels[index], curve_pen(index, labels.size())});
  }
}

Panel bar_panel(std::vector<std::pair<std::string, double>> bars) {
  constexpr std::ptrdiff_t kMostBars = 30;
  std::erase_if(bars, [](const auto& bar) { return !std::isfinite(bar.second); });
  std::ranges::stable_sort(bars, {}, [](const auto& bar) { return std::abs(bar.second); });
  bars.erase(bars.begin(), bars.end() - std::min(kMostBars, std::ssize(bars)));
  Panel panel;
  for (const auto& [name, value] : bars) {
    const auto y = static_cast<double>(panel.areas.size());
    panel.areas.push_back(
        {rectangle({0, y - 0.35}, {value, y + 0.35}), curve_pen(value < 0 ? 1 : 0, 2).colour});
    panel.y.names.push_back(symbol_label(name));
  }
  if (!bars.empty())
    panel.curves.push_back({{{0, -0.5}, {0, static_cast<double>(bars.size()) - 0.5}}, {{0}, 0.7}});
  return panel;
}

std::vector<std::size_t> chosen_columns(Option option, std::span<const std::string> list,
                                        const std::vector<std::string>& names) {
  std::vector<std::size_t> chosen;
  for (const std::string& word : list) {
    const std::size_t before = chosen.size();
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (is_named_by(names[k], plain_name(word))) chosen.push_back(k);
    }
    if (chosen.size() > before) continue;
    throw UsageError(fmt::format("{} names `{}`, which cannot be drawn here", mention(option), word),
                     suggest(word, names, "choose from " + list_words(names)));
  }
  return chosen;
}

}  // namespace fmodc::render
