namespace SfPlus.Files;

/// <summary>How one key's values were read from a published table, for the user to check.</summary>
/// <param name="Place">The id of their plant or site.</param>
/// <param name="Key">The key.</param>
/// <param name="File">The file, with the sheet of a workbook.</param>
/// <param name="Column">The header of the values, or their row, with the unit that they were read in.</param>
/// <param name="By">The same for what a curve is given by.</param>
/// <param name="Values">The values, in the key's unit.</param>
internal sealed record TableSource(string Place, string Key, string File, string Column, string? By, double[] Values);
