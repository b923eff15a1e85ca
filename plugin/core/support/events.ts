/** What an operation reports while it runs. Its result, warnings included, is its return value. */
export interface ProgressEvent {
  /**
   * `step`: a new phase. `progress`: Git's own meter; an empty one asks for the line, since a prompt may follow.
   * `command`: a child process. `notice`: worth showing at once.
   */
  type: 'step' | 'progress' | 'command' | 'notice';
  text: string;
}

export type EventListener = (event: ProgressEvent) => void;
