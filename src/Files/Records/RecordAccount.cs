namespace SfPlus.Files;

/// <summary>Where a plant's flows were found, and how they were read.</summary>
/// <param name="File">The file's name.</param>
/// <param name="Place">The sheet, rows and column, in words.</param>
/// <param name="Unit">Their unit.</param>
/// <param name="IsDaily">Whether they are means of days.</param>
internal sealed record FlowSource(string File, string Place, ChosenUnit Unit, bool IsDaily);

/// <summary>What was understood of one plant's flows.</summary>
/// <param name="Plant">The plant.</param>
/// <param name="Source">Where they were found.</param>
/// <param name="First">The first month that its file has a flow for, which may be before the record's.</param>
/// <param name="Last">The last such month.</param>
/// <param name="M3s">The flows in each month of the record: local ones if those were given.</param>
/// <param name="Filled">The steps of the record, from 0, whose flows were made up to fill a gap.</param>
internal sealed record PlantAccount(
    Plant Plant,
    FlowSource Source,
    YearMonth First,
    YearMonth Last,
    double[] M3s,
    int[] Filled
);

/// <summary>A record, with what was understood of its files.</summary>
/// <param name="Record">The record.</param>
/// <param name="Plants">
/// Those that the files give flows, in order. It is empty for flows that were given in memory.
/// </param>
internal sealed record RecordAccount(InflowRecord Record, PlantAccount[] Plants)
{
    public bool IsLocal { get; init; }

    /// <summary>Whether the first release misread these files.</summary>
    public bool IsCorrected { get; init; }

    /// <summary>What every report on the record must say of it, which is nothing unless gaps were filled.</summary>
    public string[] Disclosures => GapFilling.Disclose(Plants);
}
