// A line on the terminal that says what a run is doing. JavaScript cannot redraw it while a kernel call blocks, and a
// worker thread would cost a short run a tenth of its time.
#pragma once

#include <string>

namespace residua {

// Has a thread of its own draw `text` and the age of the run on standard error, several times a second, once that age
// is above `delay`. Both are in seconds, and `age` is the present one.
void show_status(std::string text, double age, double delay);

// Wipes the line. Nothing is drawn until the next `show_status`.
void hide_status();

}  // namespace residua
