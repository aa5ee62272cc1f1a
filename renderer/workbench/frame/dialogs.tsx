import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Workbench } from '../api';
import { folder } from '../core/host';
import { callMain, messageOf } from '../core/main';
import { joinPath } from '../core/paths';
import { showMenu } from './context-menu';
import { showModal, type CloseModal } from './modal';

type PromptOptions = Parameters<Workbench['dialogs']['prompt']>[0];

/** What is wrong with a dialog's form, and its two buttons. */
export function FormEnd(props: { problem?: string; action?: string; onCancel(): void }): VNode {
  return (
    <>
      {props.problem && (
        <p class="problem" role="alert">
          {props.problem}
        </p>
      )}
      <footer>
        <span class="spacer" />
        <button type="button" class="button" onClick={props.onCancel}>
          Cancel
        </button>
        <button class="button primary">{props.action}</button>
      </footer>
    </>
  );
}

/** Asks a question. The first choice is the default; Cancel gives undefined. */
export function choose<const Choice extends string>(options: {
  title: string;
  detail?: string;
  choices: Choice[];
  cancel?: string;
}): Promise<Choice | undefined> {
  const [first, ...others] = options.choices;
  return showModal<Choice>({ className: 'dialog', label: options.title }, (close) => (
    <>
      <h2>{options.title}</h2>
      {options.detail && <p class="selectable">{options.detail}</p>}
      <footer>
        {others.map((choice) => (
          <button class="button" onClick={() => close(choice)}>
            {choice}
          </button>
        ))}
        <span class="spacer" />
        <button class="button" autofocus={!first} onClick={() => close()}>
          {options.cancel ?? 'Cancel'}
        </button>
        {first && (
          <button class="button primary" autofocus onClick={() => close(first)}>
            {first}
          </button>
        )}
      </footer>
    </>
  ));
}

function Prompt({ options, close }: { options: PromptOptions; close: CloseModal<string> }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const [problem, setProblem] = useState('');
  const { value = '', selectedLength = value.length } = options;
  useLayoutEffect(() => input.current?.setSelectionRange(0, selectedLength), []);

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    const text = input.current?.value ?? '';
    try {
      await options.accept?.(text);
      close(text);
    } catch (error) {
      setProblem(messageOf(error));
    }
  }

  return (
    <form onSubmit={submit}>
      <h2>{options.title}</h2>
      <label class="field">
        {options.label}
        <input ref={input} class="input" autofocus defaultValue={value} />
      </label>
      <FormEnd problem={problem} action={options.action} onCancel={() => close()} />
    </form>
  );
}

export const dialogs: Workbench['dialogs'] = {
  async openFile(options) {
    return (await callMain('chooseToOpen', { ...options, folder: folder.peek(), kind: 'file' }))[0];
  },
  saveFile: ({ title, name, filters }) =>
    callMain('chooseToSave', { title, filters, path: joinPath(folder.peek(), name) }),
  async confirm({ title, detail, action }) {
    return (await choose({ title, detail, choices: [action] })) !== undefined;
  },
  prompt: (options) =>
    showModal<string>({ className: 'dialog', label: options.title }, (close) => (
      <Prompt options={options} close={close} />
    )),
  menu: showMenu,
};
