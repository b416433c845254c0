#include "cli/plot_file.hpp"

namespace fmodc::cli {

PlotFile::PlotFile(const Arguments& arguments, const std::vector<std::string>& inputs) {
  if (!arguments.plot) {
    if (!arguments.only && !arguments.phase && !arguments.log_x && !arguments.log_y) return;
    throw UsageError("--only, --phase and the log axes shape a figure, but none was asked for",
                     "add --plot figure.svg");
  }
  const std::string ending = ending_of(*arguments.plot);
  if (ending == "svg") render_ = to_svg;
  if (ending == "png") render_ = to_png;
  if (ending == "pdf") render_ = to_pdf;
  if (render_ == nullptr)
    throw UsageError(fmt::format("cannot tell the kind of figure from `{}`", *arguments.plot),
                     "end the name with .svg, .png or .pdf");
  if (is_same_path(arguments.plot, arguments.output))
    throw UsageError("--plot and -o name the same file", "give each a name of its own");
  output_.emplace(arguments.plot, inputs);
}

void PlotFile::write(const Figure& figure) {
  output_->write(render_(lay_out(figure)));
  output_->finish();
}

void PlotFile::commit() {
  if (output_) output_->commit();
}

}  // namespace fmodc::cli
