// The faults and warnings that no field shows.
import { CircleAlert, TriangleAlert } from 'lucide-react';
import { sentence, withoutFolders } from '../format.js';
import type { ProblemState } from '../state/store.js';

/** What reading and solving the problem have objected to. */
export function Messages({ problem, path, withFault }: { problem: ProblemState; path: string; withFault: boolean }) {
  const { check, latestRun, text } = problem;
  const warnings = new Set([...(check?.warnings ?? []), ...(latestRun?.text === text ? latestRun.warnings : [])]);
  const fault = withFault ? check?.fault : undefined;
  const short = (message: string) => {
    const own = message.startsWith(`${path}:`) ? message.slice(path.length) : undefined;
    return sentence(own?.replace(/^:(\d+)(:\d+)?/, 'line $1').replace(/^: /, '') ?? withoutFolders(message));
  };
  if (warnings.size === 0 && fault === undefined) return null;
  return (
    <ul className="messages" aria-label="Messages">
      {fault && (
        <li role="alert" data-tone="fault">
          <CircleAlert size={14} aria-label="Error" />
          {short(fault.message)}
        </li>
      )}
      {[...warnings].map((warning) => (
        <li key={warning}>
          <TriangleAlert size={14} aria-label="Warning" />
          {short(warning)}
        </li>
      ))}
    </ul>
  );
}
