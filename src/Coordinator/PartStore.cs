using System.Diagnostics;
using Parquet;
using SfPlus.Files;
using SfPlus.Output;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>
/// The Parquet parts of a run. A part is written aside, renamed into place, and then listed in the manifest with its hash;
/// until then its rows are still in the journal, so a crash at any point loses nothing and repeats nothing.
/// </summary>
internal sealed class PartStore(RunFolder folder, RowLayout layout)
{
    private readonly ParquetOutput<CaseView> cases = new(CaseColumns.For(layout.Horizon));
    private readonly ParquetOutput<TrajectoryView>? trajectories = layout.HasTracks
        ? new(TrajectoryColumns.For(layout.Horizon))
        : null;

    private int NextNumber => folder.Manifest.Parts.Select(part => part.Number + 1).DefaultIfEmpty().Max();

    /// <summary>Checks the parts, sets the damaged ones aside, and returns the cases of the rest.</summary>
    public CaseSet Recover(Action<string> log)
    {
        ILookup<bool, Part> byHealth = folder.Manifest.Parts.ToLookup(part =>
            part.Cases.IsIntact(folder.Path) && part.Trajectories?.IsIntact(folder.Path) != false
        );
        foreach (Part part in byHealth[false])
        {
            log(
                $"Part {part.Number} of {folder.Path} is damaged or missing. Its {part.Counts.Done:N0} cases will be solved again, and what is left of it goes to damaged/."
            );
            foreach (
                StoredFile file in new[] { part.Cases, part.Trajectories }
                    .OfType<StoredFile>()
                    .Where(file => File.Exists(file.In(folder.Path)))
            )
            {
                string aside = Directory.CreateDirectory(Path.Combine(folder.Path, "damaged")).FullName;
                File.Move(
                    file.In(folder.Path),
                    Path.Combine(aside, $"{file.Path.Replace('/', '-')}.{DateTime.UtcNow:yyyyMMddHHmmssfff}")
                );
            }
        }

        // A part that was renamed but never listed has the next number, and its rows are still in the journal.
        Array.ForEach([Name("cases"), Name("trajectories")], name => Delete(Path.Combine(folder.Path, name)));
        folder.Save(folder.Manifest with { Parts = [.. byHealth[true]] });
        if (folder.Manifest.Parts.Length == 0)
        {
            // Readers refuse a folder with no file. The first real part replaces this empty one.
            WriteFiles([]);
        }

        var done = new CaseSet();
        foreach (CaseRange range in byHealth[true].SelectMany(CasesIn))
        {
            _ =
                range.End <= folder.Manifest.Cases && done.TryAdd(range)
                    ? true
                    : throw new InputException(
                        $"{folder.Path}: {RunManifest.FileName} does not match the parts at case {range.First}. Restore it from a copy, or give --out a new folder."
                    );
        }

        return done;
    }

    /// <summary>Turns the journal into the next part, and empties it.</summary>
    public void Commit(Journal journal, string? traceParent)
    {
        if (journal.Counts.Done > 0)
        {
            using Activity? trace = Telemetry
                .Traces.StartActivity("write", ActivityKind.Internal, traceParent)
                ?.SetTag("sfplus.cases", journal.Counts.Done);
            journal.Sync();
            (StoredFile written, StoredFile? tracks) = WriteFiles(journal.Rows());
            folder.Save(
                folder.Manifest with
                {
                    Parts =
                    [
                        .. folder.Manifest.Parts,
                        new Part(NextNumber, Product.Version, journal.Counts, written, tracks),
                    ],
                }
            );
        }

        journal.Clear();
    }

    private static void Delete(string path)
    {
        if (File.Exists(path))
        {
            File.Delete(path);
        }
    }

    private string Name(string table) => $"{table}/part-{NextNumber:D5}.parquet";

    /// <summary>Trajectories go first, so that a case that a reader can see always has its schedule.</summary>
    private (StoredFile Cases, StoredFile? Trajectories) WriteFiles(IEnumerable<CaseRow> rows)
    {
        StoredFile Write<TRow>(string name, ParquetOutput<TRow> output, IEnumerable<TRow> content)
        {
            string path = Path.Combine(folder.Path, name);
            AtomicFile.Write(path, stream => output.Write(stream, content), folder.Scratch);
            return new StoredFile(name, StoredFiles.Sha256(path));
        }

        StoredFile? tracks = trajectories is null
            ? null
            : Write(Name("trajectories"), trajectories, rows.SelectMany(new TrajectoryView(layout.Horizon).Cells));
        return (Write(Name("cases"), cases, rows.Select(new CaseView().Show)), tracks);
    }

    private IEnumerable<CaseRange> CasesIn(Part part)
    {
        using FileStream stream = File.OpenRead(part.Cases.In(folder.Path));
        using var file = new ParquetInput(stream);
        foreach (ParquetRowGroupReader group in file.RowGroups())
        {
            long[] ids = ParquetInput.Required<long>(group, file["case_id"]);
            for (int start = 0, end = 1; start < ids.Length; end++)
            {
                if (end == ids.Length || ids[end] != ids[end - 1] + 1)
                {
                    yield return new CaseRange(ids[start], end - start);
                    start = end;
                }
            }
        }
    }
}
