using SfPlus.Analysis.Runs;
using SfPlus.Newave;
using SfPlus.Optimizer;
using SfPlus.Tests.Rules;

namespace SfPlus.Tests.Files;

/// <summary>
/// A damaged file is read, or refused with a message. SFPLUS_FUZZ asks for more mutants than the usual quick run.
/// </summary>
public sealed class FuzzTests : Sandbox
{
    /// <summary>A damaged count must not make a reader allocate far more than the file could hold.</summary>
    private const long MostAllocatedBytes = 300 << 20;

    private static readonly int Mutants = (int)(Environment.GetEnvironmentVariable("SFPLUS_FUZZ") ?? "150").Real();

    [Theory]
    [InlineData("decimal commas and thousands points")]
    [InlineData("UTF-16")]
    [InlineData("years by months, under titles")]
    [InlineData("workbook")]
    public void Records(string form)
    {
        File.WriteAllBytes(At("record"), RecordForms.All[form]());
        Fuzz(At("record"), () => _ = Basin.Load(null, At("record")).Record);
    }

    [Theory]
    [InlineData("grdc-monthly", "flows.txt")]
    [InlineData("usgs-monthly-rdb", "flows.txt")]
    [InlineData("spaces-name-with-blank", "flows.txt")]
    [InlineData("hidroweb-two-levels", "flows.csv")]
    [InlineData("water-year-rows", "flows.csv")]
    [InlineData("utc-stamps", "flows.csv")]
    [InlineData("multi-row-header", "flows.csv")]
    public void Agencies_records(string folder, string name)
    {
        CopyIn($"{AgencyFileTests.Cases}/{folder}");
        Fuzz(At(name), () => _ = Basin.Load(At("system.toml")).Record);
    }

    [Theory]
    [InlineData("series-dates-ignored")]
    [InlineData("series-trace-per-column")]
    public void Dated_series_files(string folder)
    {
        CopyIn($"{AgencyFileTests.Cases}/{folder}");
        Fuzz(At("series.csv"), () => Basin.Load(At("system.toml")).OpenSeries(At("series.csv"), null).Dispose());
    }

    [Fact]
    public void Rule_files()
    {
        CopyIn(RuleFileTests.Stored);
        ReservoirSystem system = Basin.Load(At("system.toml")).System;
        Fuzz(At("rule.json"), () => OperatingRule.Load(At("rule.json"), system));
    }

    [Theory]
    [InlineData("snappy")]
    [InlineData("uncompressed")]
    public void Parquet_records(string compression)
    {
        Query(
            $"COPY (FROM '{Repository.RecordPath}' LIMIT 30) TO '{At("record.parquet")}' (COMPRESSION {compression})"
        );
        Fuzz(At("record.parquet"), () => _ = Basin.Load(null, At("record.parquet")).Record);
    }

    [Fact]
    public void System_files()
    {
        const string Term = "\n[[term]]\nkind = 'flood_excess'\nweight = 1\nplant = 'xin'\nlimit_m3s = 8000\n";
        string path = WriteSystem(text => text + Term);
        void CheckAndLoad()
        {
            Basin.Check(path, inflowsPath: null, decimalMark: null, warnings: []);
            Basin.Load(path);
        }

        Fuzz(path, CheckAndLoad);
    }

    [Theory]
    [InlineData("series.csv")]
    [InlineData("series.parquet")]
    public void Series_files(string name)
    {
        Run($"generate --series 3 --months 6 --out @{name}").Succeeds();
        Fuzz(At(name), () => Basin.Load().OpenSeries(At(name), months: null).Dispose());
    }

    [Theory]
    [InlineData("CONFHD.DAT")]
    [InlineData("hidr.dat")]
    [InlineData("vazoes.dat")]
    [InlineData("vazoes.txt")]
    [InlineData("modif.dat")]
    [InlineData("dsvagua.dat")]
    [InlineData("polinjus.csv")]
    public void Decks(string name)
    {
        TinyDeck.Write(Folder, flowsAsText: name != "vazoes.dat");
        Fuzz(At(name), () => _ = new BasinImport(new Deck(new DeckFolder(Folder)), "2"), within: 2 * 792);
    }

    [Fact]
    public void Manifests()
    {
        Run("run --series 2 --no-report --out @r").Succeeds();
        Fuzz(At($"r/{RunFolders.RunManifest.FileName}"), () =>
            _ = RunData.Load([StoreAt("r")], AnalysisOptions.Default)[0].Supplement
        );
    }

    [Fact]
    public void A_Parquet_footer_that_ends_inside_a_number_does_not_hang()
    {
        File.WriteAllBytes(At("record.parquet"), [.. "PAR1"u8, 0x15, 0x80, 2, 0, 0, 0, .. "PAR1"u8]);
        Start("check --inflows @record.parquet").Finish().IsRefused("record.parquet", "damaged");
    }

    [Fact]
    public void Deep_nesting_is_refused()
    {
        Write("system.toml", $"name = {new string('[', 500_000)}");
        Run("check @system.toml").IsRefused("TOML");
    }

    /// <summary>Reads mutants of a sound file, which are damaged within its first so many bytes.</summary>
    private static void Fuzz(string path, Action read, int within = int.MaxValue)
    {
        byte[] sound = File.ReadAllBytes(path);
        read();
        int refused = 0;
        for (int seed = 0; seed < Mutants; seed++)
        {
            File.WriteAllBytes(path, Mutate(sound, new Random(seed), Math.Min(within, sound.Length)));
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception error = Record.Exception(read);
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.True(error is null or InputException, $"Seed {seed}: {error}");
            Assert.True(allocated < MostAllocatedBytes, $"Seed {seed} took {allocated} bytes.");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, Mutants);
    }

    /// <summary>Makes a few edits: each cuts the file short, drops or repeats a stretch, or changes a byte.</summary>
    private static byte[] Mutate(byte[] sound, Random random, int within)
    {
        List<byte> bytes = [.. sound];
        byte[] likely = [0, 0x7F, 0xFF, .. "\"\n,;.-9e[]= "u8];
        int edits = random.Next(1, 5);
        for (int edit = 0; edit < edits; edit++)
        {
            if (bytes.Count == 0)
            {
                break;
            }

            int at = random.Next(Math.Min(within, bytes.Count));
            int length = Math.Min(random.Next(1, 40), bytes.Count - at);
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.InsertRange(at, bytes.GetRange(at, length));
                    break;
                default:
                    bytes[at] = random.Next(2) == 0 ? likely[random.Next(likely.Length)] : (byte)random.Next(256);
                    break;
            }
        }

        return [.. bytes];
    }
}
