// Puts the parts of the window together.
import { createTheme, type MantineColorsTuple, MantineProvider } from '@mantine/core';
import { Dialogs } from '../dialogs/dialogs.js';
import { styleNonce } from '../host/host.js';
import { Stage } from '../stage/stage.js';
import { currentTab, useStore } from '../state/store.js';
import { Disconnected } from './disconnected.js';
import { DropTarget } from './drop-target.js';
import { Guard } from './guard.js';
import { Sidebar } from './sidebar.js';
import { StartPage } from './start-page.js';
import { StatusBar } from './status-bar.js';
import { TitleBar } from './title-bar.js';
import { Toasts } from './toasts.js';

const shades = (list: string) => list.split(' ') as unknown as MantineColorsTuple;
const small = { defaultProps: { size: 'xs' } };

const THEME = createTheme({
  fontFamily: 'Inter, system-ui, sans-serif',
  fontFamilyMonospace: 'ui-monospace, "SF Mono", Consolas, "DejaVu Sans Mono", "Liberation Mono", monospace',
  primaryColor: 'steel',
  primaryShade: { light: 7, dark: 6 },
  defaultRadius: 6,
  respectReducedMotion: true,
  colors: {
    steel: shades('#edf4fb #dbe8f6 #b6d1ee #8fb8e4 #6ea3dc #4f8fd1 #3476bb #2765a8 #1f548d #184472'),
    dark: shades('#dee1e6 #b9bec7 #99a0ab #6f7682 #3d424b #33373f #2a2d34 #1f2227 #181a1e #121417'),
  },
  components: {
    Button: small,
    TextInput: small,
    NativeSelect: small,
    Switch: small,
    SegmentedControl: small,
    Tooltip: { defaultProps: { openDelay: 500, fz: 'xs', events: { hover: true, focus: true, touch: false } } },
    Modal: { defaultProps: { centered: true, closeButtonProps: { 'aria-label': 'Close the dialog' } } },
  },
});

function Body() {
  const tab = useStore(currentTab);
  const sidebar = useStore((state) => state.sidebar);
  // Pictures that were asked for in vain are asked for again.
  const reconnections = useStore((state) => state.reconnections);
  if (tab === undefined) return <StartPage />;
  return (
    <div className="body">
      {sidebar && <Sidebar tab={tab} />}
      <Stage key={reconnections} tab={tab} />
    </div>
  );
}

export function App() {
  const theme = useStore((state) => state.theme);
  const current = useStore((state) => state.current);
  return (
    <MantineProvider theme={THEME} forceColorScheme={theme} getStyleNonce={styleNonce}>
      <div className="app">
        <TitleBar />
        <Disconnected />
        <Guard subject={current}>
          <Body />
        </Guard>
        <StatusBar />
      </div>
      <Dialogs />
      <Toasts />
      <DropTarget />
    </MantineProvider>
  );
}
