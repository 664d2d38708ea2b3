using SfPlus.Files;
using SfPlus.Node;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>The series of one case of a run, read or generated again.</summary>
/// <param name="System">The run's system.</param>
/// <param name="Flows">Serves that series alone.</param>
/// <param name="Name">Which series it is, in words.</param>
/// <param name="From">Its first month, if it has dates.</param>
internal sealed record SeriesOfCase(ReservoirSystem System, ISeriesSource Flows, string Name, YearMonth? From)
{
    /// <summary>What a page must say of the record that the series comes from.</summary>
    public string[] Disclosures { get; private init; } = [];

    /// <summary>The run's rule, if it has one.</summary>
    public Operation? Operation { get; private init; }

    public static SeriesOfCase Read(InputCopies inputs, long caseId)
    {
        Basin basin = inputs.LoadBasin();
        return Read(inputs, basin, caseId) with { Operation = inputs.LoadOperation(basin) };
    }

    private static SeriesOfCase Read(InputCopies inputs, Basin basin, long caseId)
    {
        Study study = inputs.Study;
        long index = caseId / study.Grid.Size;
        GivenSeries Take(ISeriesStore store)
        {
            if (store.Count != study.Series)
            {
                throw new InputException(
                    $"The run has {study.Series} series, but its inputs give {store.Count}. Restore its run.json."
                );
            }

            double[] naturalM3s = new double[study.Formulation.Months * basin.System.Plants.Count];
            store.Read(index, naturalM3s);
            return new GivenSeries(index, numbers: [store.Number(index)], naturalM3s);
        }

        if (study.Source == SeriesSource.File)
        {
            using SeriesFile file = inputs.OpenSeries(basin);
            return new SeriesOfCase(basin.System, Take(file), $"series {file.Number(index)} of its file", From: null);
        }

        if (study.Source == SeriesSource.Historical)
        {
            GivenSeries window = Take(inputs.WindowsOf(basin));
            var from = new YearMonth((int)window.Number(index), study.Formulation.StartMonth!.Value);
            return new SeriesOfCase(basin.System, window, $"the window of {from.Year}", from)
            {
                Disclosures = basin.Account.Disclosures,
            };
        }

        return Generate(study, basin, index) with
        {
            Disclosures = basin.Account.Disclosures,
        };
    }

    private static SeriesOfCase Generate(Study study, Basin basin, long index)
    {
        var models = new StudyModels(study, basin);
        string name = $"synthetic series {index}";
        if (study.RefitOf(index) is int refit)
        {
            models.FitOnly(refit);
            name += $" (refit {refit})";
        }

        YearMonth? from = study.Condition ? basin.Record.Last.Plus(1) : null;
        return new SeriesOfCase(basin.System, new GeneratedSeries(models), name, from);
    }
}
