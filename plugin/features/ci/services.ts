// What each CI service says of its job, by the variables that it documents. Pure.
import { asList, asObject, asText, type Json } from '../../core/support/values';

export type Variables = Readonly<Record<string, string | undefined>>;

/** The pull request that a job is about. */
export interface PullRequest {
  number?: string;
  head?: string;
  target?: string;
  /** The service's commit is not the request's, but that of a branch of the repository. */
  isApart?: boolean;
}

export interface Job {
  service: string;
  /** Tells this job from an earlier one in the same folder. */
  id: string;
  /** Where the service checks out. */
  folder?: string;
  url?: string;
  commit?: string;
  /** In full, as `refs/heads/main`, `refs/tags/v1` or `refs/pull/1/merge`. */
  ref?: string;
  /** The branch that a pull request or a merge queue is for. */
  target?: string;
  /** The commit that the job builds on, where the service names it. */
  base?: string;
  /** Where the branch was before a push. */
  before?: string;
  /** `before` is the last successful build, and with none there is no base. */
  needsSuccess?: boolean;
  request?: PullRequest;
  /** Started by hand or by a program, and so perhaps for a pull request that the service does not name. */
  isDispatched?: boolean;
  defaultBranch?: string;
  /** The variable that holds the service's token for `url`, and the user name that goes with it. */
  token?: { variable: string; user: string };
}

type Reader = (env: Variables, readEvent: (file: string) => unknown) => Omit<Job, 'service' | 'id'>;

const branchName = (ref: string | undefined): string | undefined => ref?.replace(/^refs\/heads\//, '');

function refOf(branch: string | undefined, tag: string | undefined): string | undefined {
  return tag ? `refs/tags/${tag}` : branch && `refs/heads/${branchName(branch)}`;
}

/** Only the events that are named after a pull request run on its merge. The others run on a branch. */
function githubRequest(env: Variables, event: Json): PullRequest | undefined {
  const name = env.GITHUB_EVENT_NAME ?? '';
  const run = asObject(event.workflow_run ?? event.check_run ?? event.check_suite);
  const issue = asObject(event.issue);
  const found =
    event.pull_request ??
    asObject(event.client_payload).pull_request ??
    asList(run.pull_requests)[0] ??
    (issue.pull_request ? issue : undefined);
  // A run from a fork lists no pull request.
  if (!found && !env.GITHUB_BASE_REF && !asText(run.event)?.startsWith('pull_request')) return undefined;
  const { number, head, base } = asObject(found);
  return {
    number: typeof number === 'number' ? String(number) : undefined,
    head: asText(run.head_sha) ?? asText(asObject(head).sha),
    target: env.GITHUB_BASE_REF ?? asText(asObject(base).ref),
    isApart: name === 'pull_request_target' || !name.startsWith('pull_request'),
  };
}

const github: Reader = (env, readEvent) => {
  const event = asObject(env.GITHUB_EVENT_PATH && readEvent(env.GITHUB_EVENT_PATH));
  const group = asObject(event.merge_group);
  const request = githubRequest(env, event);
  return {
    folder: env.GITHUB_WORKSPACE,
    request,
    isDispatched: env.GITHUB_EVENT_NAME?.endsWith('_dispatch'),
    url: env.GITHUB_REPOSITORY && `${env.GITHUB_SERVER_URL ?? 'https://github.com'}/${env.GITHUB_REPOSITORY}`,
    commit: env.GITHUB_SHA,
    ref: env.GITHUB_REF,
    target: request?.isApart ? undefined : (request?.target ?? branchName(asText(group.base_ref))),
    base: asText(group.base_sha),
    before: env.GITHUB_EVENT_NAME === 'push' ? asText(event.before) : undefined,
    defaultBranch: asText(asObject(event.repository).default_branch),
    token: { variable: env.GH_TOKEN && !env.GITHUB_TOKEN ? 'GH_TOKEN' : 'GITHUB_TOKEN', user: 'x-access-token' },
  };
};

const gitlab: Reader = (env) => ({
  folder: env.CI_PROJECT_DIR,
  request: env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME ? { head: env.CI_MERGE_REQUEST_SOURCE_BRANCH_SHA } : undefined,
  url: env.CI_REPOSITORY_URL,
  commit: env.CI_COMMIT_SHA,
  ref: env.CI_MERGE_REQUEST_REF_PATH ?? refOf(env.CI_COMMIT_BRANCH, env.CI_COMMIT_TAG),
  target: env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME ?? env.CI_EXTERNAL_PULL_REQUEST_TARGET_BRANCH_NAME,
  // Set for merged results and merge trains.
  base: env.CI_MERGE_REQUEST_TARGET_BRANCH_SHA ?? env.CI_MERGE_REQUEST_DIFF_BASE_SHA,
  before: env.CI_COMMIT_BEFORE_SHA,
  defaultBranch: env.CI_DEFAULT_BRANCH,
  token: { variable: 'CI_JOB_TOKEN', user: 'gitlab-ci-token' },
});

const azure: Reader = (env) => ({
  folder: env.BUILD_SOURCESDIRECTORY,
  request: env.SYSTEM_PULLREQUEST_TARGETBRANCH ? { head: env.SYSTEM_PULLREQUEST_SOURCECOMMITID } : undefined,
  url: env.BUILD_REPOSITORY_URI,
  commit: env.BUILD_SOURCEVERSION,
  ref: env.BUILD_SOURCEBRANCH,
  target: branchName(env.SYSTEM_PULLREQUEST_TARGETBRANCH),
  // The job's token is for Azure Repos, and must not go to GitHub.
  token:
    (env.BUILD_REPOSITORY_PROVIDER ?? 'TfsGit') === 'TfsGit'
      ? { variable: 'SYSTEM_ACCESSTOKEN', user: 'azure' }
      : undefined,
});

const circle: Reader = (env) => ({
  request:
    (env.CIRCLE_PR_NUMBER ?? env.CIRCLE_PULL_REQUEST)
      ? { number: env.CIRCLE_PR_NUMBER ?? /\d+$/.exec(env.CIRCLE_PULL_REQUEST ?? '')?.[0] }
      : undefined,
  url: env.CIRCLE_REPOSITORY_URL,
  commit: env.CIRCLE_SHA1,
  ref: env.CIRCLE_PR_NUMBER ? `refs/pull/${env.CIRCLE_PR_NUMBER}/head` : refOf(env.CIRCLE_BRANCH, env.CIRCLE_TAG),
});

const jenkins: Reader = (env) => ({
  folder: env.WORKSPACE,
  request: env.CHANGE_ID ? {} : undefined,
  url: env.GIT_URL,
  commit: env.GIT_COMMIT,
  ref: env.CHANGE_ID
    ? undefined
    : refOf(env.BRANCH_NAME ?? env.GIT_BRANCH?.replace(/^(refs\/remotes\/)?origin\//, ''), env.TAG_NAME),
  target: env.CHANGE_TARGET,
  before: env.GIT_PREVIOUS_SUCCESSFUL_COMMIT,
  needsSuccess: true,
  token: env.GIT_USERNAME ? { variable: 'GIT_PASSWORD', user: env.GIT_USERNAME } : undefined,
});

const buildkite: Reader = (env) => ({
  folder: env.BUILDKITE_BUILD_CHECKOUT_PATH,
  request: env.BUILDKITE_PULL_REQUEST_BASE_BRANCH ? {} : undefined,
  url: env.BUILDKITE_REPO,
  // A build that was started by hand has "HEAD" here.
  commit: env.BUILDKITE_COMMIT === 'HEAD' ? undefined : env.BUILDKITE_COMMIT,
  ref: /^\d+$/.test(env.BUILDKITE_PULL_REQUEST ?? '')
    ? `refs/pull/${env.BUILDKITE_PULL_REQUEST}/head`
    : refOf(env.BUILDKITE_BRANCH, env.BUILDKITE_TAG),
  target: env.BUILDKITE_MERGE_QUEUE_BASE_BRANCH ?? env.BUILDKITE_PULL_REQUEST_BASE_BRANCH,
  base: env.BUILDKITE_MERGE_QUEUE_BASE_COMMIT,
  defaultBranch: env.BUILDKITE_PIPELINE_DEFAULT_BRANCH,
});

/** Each service, with the variable that marks it. */
const SERVICES: readonly (readonly [string, string, Reader])[] = [
  ['GitHub Actions', 'GITHUB_ACTIONS', github],
  ['GitLab', 'GITLAB_CI', gitlab],
  ['Azure Pipelines', 'TF_BUILD', azure],
  ['CircleCI', 'CIRCLECI', circle],
  ['Buildkite', 'BUILDKITE', buildkite],
  ['Jenkins', 'JENKINS_URL', jenkins],
  ['Jenkins', 'JENKINS_HOME', jenkins],
];

/** What tells two jobs for one commit apart. */
const RUN_VARIABLES = [
  ...[
    'GITHUB_RUN_ID',
    'GITHUB_RUN_ATTEMPT',
    'GITHUB_JOB',
    'GITHUB_EVENT_NAME',
    'CI_JOB_ID',
    'BUILD_BUILDID',
    'SYSTEM_JOBID',
  ],
  ...['CIRCLE_WORKFLOW_JOB_ID', 'BUILDKITE_JOB_ID', 'BUILD_TAG'],
];

/** An empty variable or a commit of zeros counts as unset, since services write those for what does not apply. */
export function readJob(variables: Variables, readEvent: (file: string) => unknown): Job | undefined {
  const env = Object.fromEntries(Object.entries(variables).filter(([, value]) => value));
  const [service, , read] = SERVICES.find(([, marker]) => env[marker]) ?? [];
  const job = read?.(env, readEvent);
  if (!service || !job) return undefined;
  const id = [job.commit, job.ref, ...RUN_VARIABLES.flatMap((name) => env[name] ?? [])].join(' ');
  return { ...job, service, id, before: /^0+$/.test(job.before ?? '') ? undefined : job.before };
}
