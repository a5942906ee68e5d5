// Draws a figure's texts, lines and fills on a canvas.
import { FONT_FAMILY, type Mark } from '../../core/view/figure/marks.js';
import { hex } from '../../core/view/scene/theme.js';

export function drawMarks(context: CanvasRenderingContext2D, marks: readonly Mark[]): void {
  context.lineJoin = 'round';
  context.lineCap = 'round';
  for (const mark of marks) {
    context.fillStyle = context.strokeStyle = hex(mark.colour);
    if (mark.kind === 'text') {
      context.save();
      context.translate(mark.x, mark.y);
      if (mark.turned) context.rotate(-Math.PI / 2);
      context.font = `${mark.size}px ${FONT_FAMILY}`;
      context.textAlign = mark.anchor === 'middle' ? 'center' : mark.anchor;
      context.fillText(mark.text, 0, 0);
      context.restore();
      continue;
    }
    context.beginPath();
    for (let i = 0; i < mark.points.length; i += 2) context.lineTo(mark.points[i], mark.points[i + 1]);
    if (mark.kind === 'fill') context.fill();
    else {
      context.lineWidth = mark.width;
      context.stroke();
    }
  }
}
