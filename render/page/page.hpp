#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "render/figure/drawing.hpp"
#include "render/page/math.hpp"
#include "render/text_layout.hpp"

namespace fmodc::render {

struct Cell {
  Cell(std::string words) : text(std::move(words)) {}
  Cell(const char* words) : text(words) {}
  Cell(Math formula) : text(plain_text(formula)), math(std::move(formula)) {}

  std::string text;  // Of mathematics, its plain form.
  std::optional<Math> math;
};

using CellRows = std::vector<std::vector<Cell>>;

// A document, written once for plain text, HTML and LaTeX alike. `depth` indents plain text.
class Page {
 public:
  virtual ~Page() = default;

  virtual void title(const std::string& text) = 0;
  virtual void heading(const std::string& text) = 0;
  virtual void subheading(const std::string& text) = 0;
  virtual void paragraph(const std::string& text, std::size_t depth) = 0;
  // Displayed lines, which may be long.
  virtual void lines(const CellRows& rows, std::size_t depth) = 0;
  // Short cells in columns, under a row of headings.
  virtual void table(const CellRows& rows) = 0;
  virtual void figure(const Drawing& drawing, const std::string& caption) = 0;
  virtual std::string finish() = 0;
};

std::unique_ptr<Page> text_page();
std::unique_ptr<Page> html_page();
std::unique_ptr<Page> latex_page();

}  // namespace fmodc::render
