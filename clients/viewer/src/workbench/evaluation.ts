// Evaluating as the controls move.
import { type EvaluationRequest, LatestRunner, NodemillError, type Problem, type Result } from "nodemill";
import { Model } from "nodemill/view/model";
import { useEffect, useMemo, useState } from "preact/hooks";
import { messageOf, useSession } from "../session.ts";

export interface Shown {
  result: Result;
  model: Model;
}

export type Failure = Pick<Problem, "detail"> & Partial<Problem>;

export interface Evaluation {
  /** The last good result, which stays through a failure. */
  shown?: Shown & { roundTripMs: number };
  failure?: Failure;
  /** The request that `shown` or `failure` answers. */
  answered?: EvaluationRequest;
}

export function useEvaluation(request: EvaluationRequest): Evaluation {
  const { client, epoch, absorb } = useSession();
  const [evaluation, setEvaluation] = useState<Evaluation>({});
  const latest = useMemo(() => new LatestRunner(), []);
  useEffect(() => () => latest.cancel(), [latest]);
  useEffect(() => {
    latest.run(async (signal) => {
      try {
        const start = performance.now();
        const result = await client.evaluate(request, { signal });
        const model = await Model.load(result.bytes);
        setEvaluation({ shown: { result, model, roundTripMs: performance.now() - start }, answered: request });
      } catch (error) {
        if (signal.aborted || absorb(error) || latest.isOvertaken) return;
        const failure = (error instanceof NodemillError ? error.problem : undefined) ?? { detail: messageOf(error) };
        setEvaluation(({ shown }) => ({ shown, failure, answered: request }));
      }
    });
  }, [latest, client, epoch, absorb, request]);
  return evaluation;
}

/** The steps of a failure's JSON pointer. */
export function pathOf(failure: Failure | undefined): string[] {
  const steps = failure?.pointer?.split("/").slice(1) ?? [];
  return steps.map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
}
