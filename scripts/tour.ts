// Takes the pictures of docs/tour.md and of the README in the real Electron window, by doing what the tour says.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../core/base/root.js';
import { Desk, launchElectron } from '../tests/window/launch.js';
import { buildApp } from './build-app.mjs';

const images = join(packageRoot(), 'docs', 'images');
mkdirSync(images, { recursive: true });
await buildApp();
const desk = new Desk();
const { bench, main, close } = await launchElectron(desk);
const { page } = bench;

async function shoot(name: string): Promise<void> {
  await page.mouse.move(600, 10);
  if ((await bench.pane().count()) > 0) await bench.settled();
  await page.waitForTimeout(600);
  await page.screenshot({ path: join(images, `${name}.png`) });
  console.log(name);
}

async function example(title: string, file: string): Promise<void> {
  await bench.closeAll();
  await bench.button(title).click();
  await bench.opened(file);
  await bench.reaches('stopped');
}

try {
  page.setDefaultTimeout(300_000);
  await main.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setContentSize(1280, 780));
  await shoot('tour-start');

  await example('L-shaped domain', 'lshape.dat');
  await bench.control('Step').press('Home');
  for (let step = 0; step < 12; step++) await bench.control('Step').press('ArrowRight');
  await bench.control('Step').blur();
  await shoot('workbench');
  await bench.show('Estimator');
  await bench.button('Large convergence plot').click();
  await bench.table();
  await bench.panel('Text');
  await shoot('tour-convergence');

  await bench.closeAll();
  await bench.drop(join(packageRoot(), 'examples', 'meshes', 'step.amc'));
  await bench.set('Condition on 3', 'neumann');
  await bench.button('2').click();
  await bench.set('Value on 2', '4*y*(1 - y)');
  await bench.set('Source', '5*exp(-8*((x - 1)^2 + y2))');
  await page.locator('.value mark').waitFor();
  await shoot('tour-mesh');
  await bench.set('Source', '5*exp(-8*((x - 1)^2 + y^2))');
  await bench.solve();
  await bench.show('Solution');
  await bench.panel('View');
  await bench.toggle('Isolines');
  await bench.button('Line Probe').click();
  const { width, height } = await bench.picture();
  await bench.drag([0.15 * width, 0.3 * height], [0.8 * width, 0.6 * height]);
  await shoot('tour-probe');
  await bench.button('Line Probe').click();
  await bench.toggle('Elevation');
  await bench.button('Export…').click();
  await bench.set('Format', 'pdf');
  await shoot('tour-export');
  await page.keyboard.press('Escape');

  await bench.button('Switch Light and Dark').click();
  await example("Fichera's corner", 'fichera.dat');
  await bench.panel('View');
  await shoot('tour-solid');

  await example('A peak that circles', 'heat.dat');
  await bench.panel('View');
  await bench.toggle('Elevation');
  await bench.panel('Problem');
  await page.locator('.timeline .mantine-Slider-track').click();
  await shoot('tour-heat');
} finally {
  await close();
  await desk.clear();
}
