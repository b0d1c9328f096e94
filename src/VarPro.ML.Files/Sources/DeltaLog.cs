using System.Text.Json;

namespace VarPro.ML.Files.Sources;

/// <summary>A table format that keeps removed parts beside the current ones, and says in a log which are which.</summary>
internal static class DeltaLog
{
    private const string Log = "_delta_log";
    private const string Export = "Export the table as plain Parquet or CSV.";

    // The first two are refused where they are used. The others do not change what the commits and parts say.
    private static readonly string[] KnownFeatures =
        ["columnMapping", "deletionVectors", "timestampNtz", "v2Checkpoint", "vacuumProtocolCheck"];

    /// <summary>The parts under a folder that its table still holds: all of them, if it is in no such table.</summary>
    public static Part[] Current(DirectoryInfo folder, Part[] parts, List<Message> notes)
    {
        var rootOf = new Dictionary<string, string?>();
        var currentIn = new Dictionary<string, Dictionary<string, Part>>();
        string? RootOf(string? path) =>
            path is null ? null
            : rootOf.TryGetValue(path, out string? known) ? known
            : rootOf[path] = IsRoot(path) ? path : RootOf(Path.GetDirectoryName(path));
        Part? Held(Part part) =>
            RootOf(Path.GetDirectoryName(part.Path)) is not { } root
                ? part
            : (currentIn.GetValueOrDefault(root) ?? (currentIn[root] = Replayed(root))).GetValueOrDefault(part.Path) is { } held
                ? held with { Partitions = held.Partitions.UnionBy(part.Partitions, partition => partition.Key).ToDictionary() }
            : null;

        Part[] kept = [.. parts.Select(Held).OfType<Part>()];
        string inside = Path.TrimEndingDirectorySeparator(folder.FullName) + Path.DirectorySeparatorChar;
        IEnumerable<string> listed = currentIn
            .Values.SelectMany(held => held.Keys)
            .Where(path => path.StartsWith(inside, StringComparison.Ordinal));
        foreach (string absent in listed.Except(kept.Select(part => part.Path)))
        {
            throw new VarProException(
                $"The Delta log lists '{Path.GetFileName(absent)}', which is not in the folder. Copy the whole table."
            );
        }

        if (kept.Length == 0)
            throw new VarProException($"The Delta log has removed every part of '{folder.Name}'. Give a table with rows.");
        if (kept.Length < parts.Length)
            notes.Add(Invariant($"{parts.Length - kept.Length} part(s) that the Delta log does not hold were not read."));
        return kept;
    }

    private static bool IsRoot(string folder)
    {
        if (Directory.Exists(Path.Combine(folder, Log)))
            return true;
        string metadata = Path.Combine(folder, "metadata");
        bool isIceberg = Directory.Exists(metadata) && Directory.EnumerateFiles(metadata, "*.metadata.json").Any();
        if (isIceberg || Directory.Exists(Path.Combine(folder, ".hoodie")))
            throw new VarProException($"'{folder}' is an Iceberg or Hudi table, whose parts may hold removed rows. {Export}");
        return false;
    }

    /// <summary>The current parts by path. Their partitions are those of the log, as a folder's name may be random.</summary>
    private static Dictionary<string, Part> Replayed(string root)
    {
        string[] commits =
        [
            .. Directory.EnumerateFiles(Path.Combine(root, Log), new string('?', 20) + ".json").Order(StringComparer.Ordinal),
        ];
        VarProException Refusal(string reason) => new($"'{Path.GetFileName(root)}' is a Delta table, and {reason}. {Export}");
        if (commits.Length == 0 || commits.Where((path, version) => Path.GetFileName(path) != Invariant($"{version:D20}.json")).Any())
            throw Refusal("its log does not go back to the first version, so the rows that were removed are not known");
        bool IsLater(string path) => long.TryParse(Path.GetFileName(path).Split('.')[0], out long version) && version >= commits.Length;
        if (Directory.EnumerateFiles(Path.Combine(root, Log)).Any(IsLater))
            throw Refusal("its log lacks its latest commits");
        Dictionary<string, Part> current = [];
        foreach (string line in commits.SelectMany(File.ReadLines).Where(line => !string.IsNullOrWhiteSpace(line)))
        {
            try
            {
                using var action = JsonDocument.Parse(line);
                string PathIn(JsonElement file) =>
                    Path.GetFullPath(Uri.UnescapeDataString(file.GetProperty("path").GetString() ?? ""), root);
                if (action.RootElement.TryGetProperty("protocol", out JsonElement protocol) && Unknown(protocol) is { } need)
                    throw Refusal($"its log asks for {need}, which this reader lacks");
                if (action.RootElement.TryGetProperty("remove", out JsonElement removed))
                    current.Remove(PathIn(removed));
                if (
                    action.RootElement.TryGetProperty("metaData", out _)
                    && line.Contains("delta.columnMapping.physicalName", StringComparison.Ordinal)
                )
                {
                    throw Refusal("its parts name their columns otherwise than it does");
                }

                if (!action.RootElement.TryGetProperty("add", out JsonElement added))
                    continue;
                if (added.TryGetProperty("deletionVector", out JsonElement vector) && vector.ValueKind != JsonValueKind.Null)
                    throw Refusal("it marks removed rows inside its parts");
                JsonProperty[] values = added.TryGetProperty("partitionValues", out JsonElement given) ? [.. given.EnumerateObject()] : [];
                current[PathIn(added)] =
                    new(PathIn(added), values.ToDictionary(partition => partition.Name, partition => partition.Value.GetString() ?? ""));
            }
            catch (Exception error) when (IsDamage(error))
            {
                throw Refusal($"its log is damaged at '{DisplayText.Excerpt(line, 60)}'");
            }
        }
        return current;
    }

    private static bool IsDamage(Exception error) =>
        error is JsonException or KeyNotFoundException or ArgumentException or FormatException
            or (InvalidOperationException and not VarProException);

    private static string? Unknown(JsonElement protocol) =>
        protocol.GetProperty("minReaderVersion").GetInt32() is > 3 and var version ? Invariant($"reader version {version}")
        : !protocol.TryGetProperty("readerFeatures", out JsonElement features) || features.ValueKind == JsonValueKind.Null ? null
        : features.EnumerateArray().Select(feature => feature.GetString()).Except(KnownFeatures).FirstOrDefault() is { } name ? $"'{name}'"
        : null;
}
