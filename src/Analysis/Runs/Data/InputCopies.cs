using SfPlus.Files;
using SfPlus.Node;
using SfPlus.Optimizer.Operating;
using SfPlus.RunFolders;
using SfPlus.Storage;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>Reads the copies that a run keeps of its input files, each checked against its hash first.</summary>
internal sealed class InputCopies(IStore store, RunManifest manifest)
{
    public Study Study => manifest.Study;

    public ReservoirSystem LoadSystem() =>
        Basin.Load(PathOf(manifest.Inputs.System), inflowsPath: null, decimalMark: null, isStoredByRun: true).System;

    /// <summary>The system, with the record unless the series are from a file.</summary>
    public Basin LoadBasin()
    {
        string systemPath = PathOf(manifest.Inputs.System);
        string? recordPath = Study.Source == SeriesSource.File ? null : PathOf(manifest.Inputs.Inflows);
        var basin = Basin.Load(systemPath, recordPath, Study.DecimalMark, isStoredByRun: true);
        if (recordPath is not null)
        {
            FirstRelease.RequireSameReading(Study, recordPath, basin.Account.IsCorrected);
        }

        return basin;
    }

    public Operation? LoadOperation(Basin basin) =>
        Operation.Of(Study, basin, manifest.Inputs.Rule is null ? null : RuleFile.Open(PathOf(manifest.Inputs.Rule)));

    public SeriesFile OpenSeries(Basin basin) =>
        FirstRelease.RequireSameReading(
            Study,
            basin.OpenSeries(PathOf(manifest.Inputs.Series), Study.Formulation.Months, Study.Formulation.StartMonth)
        );

    public HistoricalWindows WindowsOf(Basin basin) =>
        new(basin.Record, Study.Formulation.StartMonth ?? basin.System.StartMonth, Study.Formulation.Months);

    private string PathOf(StoredFile? input) =>
        input?.LocalPathIfIntact(store)
        ?? throw new InputException(
            $"{store.PathOf(input?.Path ?? RunPaths.Inputs)}: this file is missing, or has changed since the run "
                + "wrote it. Restore it from the original."
        );
}
