using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>Counts accepted results in the metrics.</summary>
internal static class CaseMetrics
{
    public static void Record(ResultRows rows)
    {
        if (!Telemetry.Cases.Enabled)
        {
            return;
        }

        IEnumerable<RowHead> heads = Enumerable.Range(0, (int)rows.Cases.Count).Select(index => rows[index].Head);
        foreach (
            IGrouping<Outcome, RowHead> alike in heads.GroupBy(head => new Outcome(head.Status, head.Rung, head.Solver))
        )
        {
            bool isOptimal = alike.Key.Status == CaseStatus.Optimal;
            KeyValuePair<string, object?> status = new("status", Names.Option(alike.Key.Status));
            KeyValuePair<string, object?> rung = new("rung", isOptimal ? $"{alike.Key.Rung}" : "none");
            KeyValuePair<string, object?> solver = new("solver", Names.Option(alike.Key.Solver));

            Telemetry.Cases.Add(alike.Count(), status, rung);
            Telemetry.Iterations.Add(alike.Sum(head => head.Iterations), solver);
            Telemetry.Fallbacks.Add(alike.Count(head => isOptimal && head.Retries > 0), solver);
        }
    }

    private readonly record struct Outcome(CaseStatus Status, int Rung, SolverKind Solver);
}
