// Choosing one of the host's files, which the system's dialogs cannot show.
import { useSignal } from '@preact/signals';
import { ArrowUp, File, Folder } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { FileFilter, FolderListing, WorkbenchCalls } from '../../../main/bridge-workbench';
import { IconButton } from '../../theme/controls';
import { callMain, messageOf, startup } from '../core/main';
import { baseName, joinPath, parentOf } from '../core/paths';
import { dialogs, FormEnd } from '../frame/dialogs';
import { showModal, type CloseModal } from '../frame/modal';

interface PathQuestion {
  title: string;
  purpose: 'file' | 'folder' | 'save';
  folder: string;
  name?: string;
  filters?: FileFilter[];
}

const ACTIONS = { file: 'Open', folder: 'Choose', save: 'Save' };

const extensionOf = (name: string): string => /[^/.]\.([^/.]+)$/.exec(name)?.[1] ?? '';

function isOffered(name: string, filters: FileFilter[] | undefined): boolean {
  const allowed = filters?.flatMap(({ extensions }) => extensions) ?? ['*'];
  return allowed.includes('*') || allowed.includes(extensionOf(name).toLowerCase());
}

/** What was typed, as an absolute path without dots. */
function resolve(folder: string, typed: string): string {
  const expanded = typed.replace(/^~(?=\/|$)/, () => startup.userHome);
  const parts: string[] = [];
  for (const part of (expanded.startsWith('/') ? expanded : `${folder}/${expanded}`).split('/')) {
    if (part === '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return `/${parts.join('/')}`;
}

function PathForm({
  question,
  close,
}: {
  question: PathQuestion;
  close: CloseModal<string>;
}): VNode {
  const { purpose, filters } = question;
  const folder = useSignal(question.folder);
  const name = useSignal(question.name ?? '');
  const listing = useSignal<FolderListing | undefined>(undefined);
  const problem = useSignal('');

  /** Gives the reason if it is no folder that can be read. */
  async function enter(path: string): Promise<string | undefined> {
    const found = await callMain('listFolder', { path }).catch(messageOf);
    if (typeof found === 'string') return found;
    [folder.value, listing.value, problem.value] = [path, found, ''];
  }
  async function browse(path: string): Promise<void> {
    const reason = await enter(path);
    if (reason) problem.value = `Cannot open ${path}: ${reason}.`;
  }
  useEffect(() => void browse(folder.peek()), []);

  async function saveAs(typed: string): Promise<void> {
    const suggested = extensionOf(question.name ?? '');
    const isComplete = !suggested || (extensionOf(typed) !== '' && isOffered(typed, filters));
    const path = isComplete ? typed : `${typed}.${suggested}`;
    // A file that the editor cannot read is there all the same.
    const exists = (await callMain('readText', { path }).catch(() => true)) !== null;
    const replacing = { title: `${baseName(path)} exists already. Replace it?`, action: 'Replace' };
    if (!exists || (await dialogs.confirm(replacing))) close(path);
  }

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    const path = resolve(folder.peek(), name.peek());
    const reason = await enter(path);
    if (purpose === 'folder') {
      if (reason) problem.value = `Cannot open ${path}: ${reason}.`;
      else close(path);
    } else if (!reason) name.value = question.name ?? '';
    else if (purpose === 'file') close(path);
    else await saveAs(path);
  }

  const entries = (listing.value?.entries ?? []).filter(
    (entry) => entry.isFolder || (purpose !== 'folder' && isOffered(entry.name, filters)),
  );
  return (
    <form class="form" onSubmit={submit}>
      <h2>{question.title}</h2>
      <div class="path-place">
        <IconButton icon={ArrowUp} label="Up" onClick={() => browse(parentOf(folder.value))} />
        <span class="ellipsis selectable">
          {startup.remote?.target.host}:{folder.value}
        </span>
      </div>
      <div class="path-entries" role="group" aria-label="Entries">
        {entries.map((entry) => (
          <button
            key={entry.name}
            type="button"
            class="list-row"
            aria-selected={entry.name === name.value}
            onClick={() =>
              entry.isFolder
                ? browse(joinPath(folder.value, entry.name))
                : (name.value = entry.name)
            }
            onDblClick={(event) => entry.isFolder || submit(event)}
          >
            {entry.isFolder ? <Folder size={15} aria-hidden /> : <File size={15} aria-hidden />}
            <span class="ellipsis">{entry.name}</span>
          </button>
        ))}
      </div>
      <input
        class="input"
        aria-label="Name or path"
        placeholder="Name or path"
        autofocus
        value={name.value}
        onInput={(event) => (name.value = event.currentTarget.value)}
      />
      <FormEnd problem={problem.value} action={ACTIONS[purpose]} onCancel={() => close()} />
    </form>
  );
}

function askForPath(question: PathQuestion): Promise<string | undefined> {
  return showModal<string>({ className: 'dialog path-dialog', label: question.title }, (close) => (
    <PathForm question={question} close={close} />
  ));
}

type RequestOf<Name extends keyof WorkbenchCalls> = Parameters<WorkbenchCalls[Name]>[0];

export async function chooseToOpen({
  kind,
  ...rest
}: RequestOf<'chooseToOpen'>): Promise<string[]> {
  const path = await askForPath({ ...rest, purpose: kind === 'folder' ? 'folder' : 'file' });
  return path ? [path] : [];
}

export function chooseToSave({
  path,
  ...rest
}: RequestOf<'chooseToSave'>): Promise<string | undefined> {
  return askForPath({ ...rest, purpose: 'save', folder: parentOf(path), name: baseName(path) });
}
