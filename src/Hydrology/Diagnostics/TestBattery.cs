using SfPlus.Hydrology.Fitting;

namespace SfPlus.Hydrology.Diagnostics;

/// <summary>One test's verdict on one sample of a site: its residuals or its record, in a period or overall.</summary>
internal sealed record SiteTest(int Site, string Subject, string Period, Verdict Verdict);

/// <summary>Decides which hypothesis tests are put to which of a site's samples.</summary>
internal sealed class TestBattery(InflowModel model, int site)
{
    /// <summary>The lags tested in the whole run of residuals, as in the thesis.</summary>
    private const int MostOverallLags = 30;

    /// <summary>The lags, in years, tested in the residuals of one period.</summary>
    private const int MostPeriodLags = 10;

    /// <summary>An autocorrelation at a lag past a quarter of the sample is too uncertain to test.</summary>
    private const int ValuesPerLag = 4;

    private const string Year = "year";

    private readonly PeriodFit[] fits = model.Fits[site];

    /// <summary>What the tables call one of a model's periods.</summary>
    public static string PeriodName(InflowModel model, int period) => model.IsAnnual ? Year : Months.ShortName(period);

    public SiteTest[] Run()
    {
        Sample[] overall = [ResidualsOf(fits, "overall")];
        Sample[] periods = [.. fits.Select((fit, period) => ResidualsOf([fit], PeriodName(model, period)))];
        Sample[] record = RecordSamples();

        // An annual model's only period is the whole run of its residuals, which is not tested twice.
        Sample[] testedForNormality = model.IsAnnual ? periods : [.. overall, .. periods];
        int meanOrder = (int)Math.Round(fits.Average(fit => fit.Coefficients.Length));
        return
        [
            .. Apply(overall, values => HypothesisTests.Anderson(values, Lags(values, MostOverallLags))),
            .. Apply(overall, values => HypothesisTests.Portmanteau(values, Lags(values, MostOverallLags), meanOrder)),
            .. Apply(periods, values => HypothesisTests.LjungBox(values, Lags(values, MostPeriodLags))),
            .. Apply(testedForNormality, HypothesisTests.Filliben),
            .. Apply(record, HypothesisTests.MannKendall),
            .. Apply(record, HypothesisTests.Smirnov),
            .. Apply(record, HypothesisTests.GrubbsBeck),
        ];
    }

    private static int Lags(double[] values, int most) => Math.Min(most, values.Length / ValuesPerLag);

    /// <summary>The residuals of some periods, on the normal scale and in the order of time.</summary>
    private static Sample ResidualsOf(PeriodFit[] periods, string name)
    {
        IEnumerable<KeyValuePair<int, double>> shocks = periods.SelectMany(fit => fit.Shocks);
        return new Sample("residuals", name, [.. shocks.OrderBy(shock => shock.Key).Select(shock => shock.Value)]);
    }

    /// <summary>The recorded flows of each calendar month, and of the years.</summary>
    private Sample[] RecordSamples()
    {
        const string Subject = "record";
        Sample InMonth(int month) => new(Subject, Months.ShortName(month), model.Flows.InMonth(site, month));

        return [.. Enumerable.Range(0, 12).Select(InMonth), new Sample(Subject, Year, model.Flows.AnnualMeans(site))];
    }

    /// <summary>Tests each sample that has values. A constant period has no residuals.</summary>
    private IEnumerable<SiteTest> Apply(Sample[] samples, Func<double[], Verdict> test) =>
        samples
            .Where(sample => sample.Values.Length > 0)
            .Select(sample => new SiteTest(site, sample.Subject, sample.Period, test(sample.Values)));

    private sealed record Sample(string Subject, string Period, double[] Values);
}
