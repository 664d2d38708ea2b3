using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Fitting;

namespace SfPlus.Hydrology.Generating;

/// <summary>
/// Divides each generated year among its months by the method of fragments. A year of the record that was about as wet
/// lends its pattern to all the sites at once. The pattern is then bent, by regressions on logarithms, for the year's own
/// size and for the month just before it, and is scaled to add up to the year.
/// </summary>
internal sealed class Disaggregation : IFlowProcess
{
    private const int CalibrationYears = 4000;

    private readonly Autoregression annual;
    private readonly LocalFlows flows;
    private readonly Site[] sites;

    /// <summary>The basin totals that part the generated years into as many equally likely classes as there are donors.</summary>
    private readonly double[] classEdges;

    private Disaggregation(Autoregression annual, LocalFlows flows)
    {
        (this.annual, this.flows) = (annual, flows);
        double[][] years = [.. Enumerable.Range(0, flows.Sites).Select(site => flows.AnnualMeans(flows.Of(site)))];
        int[] donors = [.. Enumerable.Range(0, flows.Years).OrderBy(year => years.Sum(site => site[year]))];
        sites = [.. Enumerable.Range(0, flows.Sites).Select(site => new Site(flows, site, donors))];

        var sample = new Vector256<double>[CalibrationYears * flows.Sites];
        new AutoregressionRun(annual, CalibrationYears).Simulate(Calibration.FixedNoise(), sample);
        double[] totals =
        [
            .. Enumerable
                .Range(0, CalibrationYears * Noise.Lanes)
                .Select(i => Total(sample, i / Noise.Lanes)[i % Noise.Lanes])
                .Order(),
        ];
        classEdges =
        [
            .. Enumerable.Range(1, donors.Length - 1).Select(edge => totals[edge * totals.Length / donors.Length]),
        ];
    }

    /// <summary>Bending and scaling shift the monthly means and deviations, so the patterns are corrected on a long simulation.</summary>
    public static Disaggregation Fit(Autoregression annual, LocalFlows flows)
    {
        var process = new Disaggregation(annual, flows);
        var sample = new Vector256<double>[12 * CalibrationYears * flows.Sites];
        Simulation simulate = process.Prepare(12 * CalibrationYears, conditioned: false);
        for (int round = 0; round < 6; round++)
        {
            simulate(Calibration.FixedNoise(), sample);
            (double Mean, double Deviation)[] moments = Moments(sample, 12 * flows.Sites);
            for (int cell = 0; cell < moments.Length; cell++)
            {
                // The last rounds settle the means alone.
                process
                    .sites[cell % flows.Sites]
                    .Correct(cell / flows.Sites, moments[cell].Mean, round < 4 ? moments[cell].Deviation : 0);
            }
        }

        return process;
    }

    public Simulation Prepare(int months, bool conditioned)
    {
        // Without a past, one more year is generated and dropped, to give the first a month to join.
        int dropped = conditioned ? 0 : 1;
        int years = dropped + (months + 11) / 12;
        double[][]? past = conditioned
            ? [.. Enumerable.Range(0, sites.Length).Select(site => new[] { flows.Of(site)[^12..].Average() })]
            : null;
        var run = new AutoregressionRun(annual, years, past);
        var totals = new Vector256<double>[years * sites.Length];
        var lastMonth = new Vector256<double>[sites.Length];
        Vector256<double>[] before =
        [
            .. sites.Select((site, s) => Vector256.Create(conditioned ? flows.Of(s)[^1] : site.Means[11])),
        ];
        return (noise, local) =>
        {
            run.Simulate(noise, totals);
            before.CopyTo(lastMonth, 0);
            for (int year = 0; year < years; year++)
            {
                Divide(noise, totals, year, lastMonth, local.AsSpan(Math.Max(0, year - dropped) * 12 * sites.Length));
            }
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Mean, double Deviation)[] Moments(Vector256<double>[] sample, int columns)
    {
        var sums = new (Vector256<double> Plain, Vector256<double> Squared)[columns];
        for (int cell = 0, column = 0; cell < sample.Length; cell++, column = column + 1 == columns ? 0 : column + 1)
        {
            sums[column] = (sums[column].Plain + sample[cell], sums[column].Squared + sample[cell] * sample[cell]);
        }

        return Array.ConvertAll(sums, sum =>
        {
            double mean = Calibration.Sum(sum.Plain) / (CalibrationYears * Noise.Lanes);
            return (
                mean,
                Math.Sqrt(Math.Max(0, Calibration.Sum(sum.Squared) / (CalibrationYears * Noise.Lanes) - mean * mean))
            );
        });
    }

    private Vector256<double> Total(Vector256<double>[] years, int year)
    {
        Vector256<double> total = Vector256<double>.Zero;
        foreach (Vector256<double> flow in years.AsSpan(year * sites.Length, sites.Length))
        {
            total += flow;
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Divide(
        Noise noise,
        Vector256<double>[] years,
        int year,
        Vector256<double>[] lastMonth,
        Span<Vector256<double>> months
    )
    {
        (Vector256<double> total, Vector256<double> luck) = (Total(years, year), noise.Uniform());
        Span<int> donor = stackalloc int[Noise.Lanes];
        int reach = (int)Math.Sqrt(flows.Years);
        for (int lane = 0; lane < Noise.Lanes; lane++)
        {
            // Reflecting at both ends leaves every donor equally likely.
            int found = Array.BinarySearch(classEdges, total[lane]);
            int rank = (found < 0 ? ~found : found) + (int)(luck[lane] * (2 * reach + 1)) - reach;
            donor[lane] =
                rank < 0 ? -1 - rank
                : rank >= flows.Years ? 2 * flows.Years - 1 - rank
                : rank;
        }

        for (int s = 0; s < sites.Length; s++)
        {
            Site site = sites[s];
            Vector256<double> above = Vector256.MaxNative(
                years[year * sites.Length + s] - Vector256.Create(site.YearBound),
                Vector256<double>.Zero
            );
            Vector256<double> wetter = site.LogYear(above) - Pick(site.DonorLogYears, donor);
            Vector256<double> higher = site.LogLastMonth(lastMonth[s]) - Pick(site.DonorLogsBefore, donor);
            (Vector256<double> left, Vector256<double> give, Vector256<double> sum) = (
                12 * above,
                Vector256<double>.Zero,
                Vector256<double>.Zero
            );
            for (int m = 0; m < 12; m++)
            {
                Vector256<double> flow = months[m * sites.Length + s] = Vector256.Exp(
                    Pick(site.LogPatterns[m], donor) + wetter * site.ByYear[m] + higher * site.ByMonthBefore[m]
                );
                (left, give) = (left - flow, give + flow * site.Give[m]);
            }

            // What is left of the year goes mostly to the months that vary most, and plain scaling settles the rest.
            Vector256<double> share = left / give;
            for (int m = 0; m < 12; m++)
            {
                sum += months[m * sites.Length + s] *= Vector256.MaxNative(
                    Vector256<double>.One + share * site.Give[m],
                    Vector256.Create(0.5)
                );
            }

            Vector256<double> scale = 12 * above / sum;
            for (int m = 0; m < 12; m++)
            {
                lastMonth[s] = months[m * sites.Length + s] =
                    Vector256.Create(site.Bounds[m]) + months[m * sites.Length + s] * scale;
            }
        }
    }

    private static Vector256<double> Pick(double[] byDonor, ReadOnlySpan<int> donor) =>
        Vector256.Create(byDonor[donor[0]], byDonor[donor[1]], byDonor[donor[2]], byDonor[donor[3]]);

    /// <summary>One site's patterns, as flows above its lower bounds. Months count from the start of the year.</summary>
    private sealed class Site
    {
        /// <summary>Added before a logarithm, so that a dry month or year has one.</summary>
        private readonly double cushion;
        private readonly double[] deviations;

        /// <summary>How far each month's logarithms have been spread out so far.</summary>
        private readonly double[] stretches = Months.All(1);

        public Site(LocalFlows flows, int site, int[] donors)
        {
            double[] record = flows.Of(site);
            Bounds =
            [
                .. Enumerable.Range(0, 12).Select(m => flows.LowerBound(site, Months.OfStep(flows.StartMonth, m))),
            ];
            Means =
            [
                .. Enumerable
                    .Range(0, 12)
                    .Select(m => flows.InMonth(record, Months.OfStep(flows.StartMonth, m)).Mean()),
            ];
            deviations =
            [
                .. Enumerable
                    .Range(0, 12)
                    .Select(m => flows.InMonth(record, Months.OfStep(flows.StartMonth, m)).StandardDeviation()),
            ];
            YearBound = Bounds.Average();
            cushion = 0.02 * (Means.Average() - YearBound);
            double[][] years = flows.WholeYears(record);
            double Before(int year) =>
                flows.FirstYearOffset + 12 * year - 1 is int index and >= 0 ? record[index] : Means[11];
            DonorLogYears = [.. donors.Select(year => LogYear(Vector256.Create(years[year].Average() - YearBound))[0])];
            DonorLogsBefore = [.. donors.Select(year => LogLastMonth(Vector256.Create(Before(year)))[0])];
            double[][] patterns =
            [
                .. Enumerable
                    .Range(0, 12)
                    .Select(m => donors.Select(year => years[year][m] - Bounds[m] + 1e-9 * cushion).ToArray()),
            ];
            LogPatterns = [.. patterns.Select(pattern => Array.ConvertAll(pattern, Portable.Log))];
            Give = [.. deviations.Select((deviation, m) => 1e-9 + deviation / (Means[m] - Bounds[m] + cushion))];

            static double[] Centred(double[] values) => [.. values.Select(value => value - values.Mean())];
            double[][] regressors =
            [
                .. Centred(DonorLogYears).Zip(Centred(DonorLogsBefore), (year, before) => new[] { year, before }),
            ];
            double[][] slopes =
            [
                .. patterns.Select(pattern =>
                    LeastSquares.Solve(regressors, Centred([.. pattern.Select(flow => Portable.Log(flow + cushion))]))
                ),
            ];

            // A short or erratic record can give wild slopes, which an exponential would turn into absurd months.
            ByYear = [.. slopes.Select(slope => Math.Clamp(slope[0], -1, 3))];
            ByMonthBefore = [.. slopes.Select(slope => Math.Clamp(slope[1], -1, 1))];
        }

        public double[] Bounds { get; }

        public double YearBound { get; }

        public double[] Means { get; }

        /// <summary>By month and donor, driest donor first.</summary>
        public double[][] LogPatterns { get; }

        /// <summary>By month: its coefficient of variation.</summary>
        public double[] Give { get; }

        public double[] DonorLogYears { get; }

        public double[] DonorLogsBefore { get; }

        public double[] ByYear { get; }

        public double[] ByMonthBefore { get; }

        public Vector256<double> LogYear(Vector256<double> aboveBound) =>
            Vector256.Log(aboveBound + Vector256.Create(cushion));

        public Vector256<double> LogLastMonth(Vector256<double> flow) =>
            LogYear(Vector256.MaxNative(flow - Vector256.Create(Bounds[11]), Vector256<double>.Zero));

        /// <summary>Moves a month towards the record's mean and, unless the simulated one is given as zero, its deviation.</summary>
        public void Correct(int month, double simulatedMean, double simulatedDeviation)
        {
            double ratio =
                (Means[month] - Bounds[month] + 1e-9 * cushion) / (simulatedMean - Bounds[month] + 1e-9 * cushion);
            double stretch =
                simulatedDeviation > 0
                    ? Math.Clamp(
                        stretches[month] * Math.Sqrt(deviations[month] / (ratio * simulatedDeviation)),
                        0.7,
                        1.3
                    ) / stretches[month]
                    : 1;
            double[] stretched = [.. LogPatterns[month].Select(log => log * stretch)];
            double shift = Portable.Log(ratio * LogPatterns[month].Sum(Portable.Exp) / stretched.Sum(Portable.Exp));
            LogPatterns[month] = [.. stretched.Select(log => log + shift)];
            (stretches[month], ByYear[month], ByMonthBefore[month]) = (
                stretches[month] * stretch,
                ByYear[month] * stretch,
                ByMonthBefore[month] * stretch
            );
        }
    }
}
