using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>Says which inputs were read and cannot be scored.</summary>
internal static class UnscoredWarnings
{
    public static void AddUnfilled(SourceColumn[] sources, HashSet<int>[] filled, List<Message> warnings) =>
        warnings.AddRange(
            sources
                .Zip(filled)
                .Where(each => each.First.IsWide && each.Second.Count < each.First.Width)
                .Select(Message (each) =>
                    Invariant($"Only {each.Second.Count} of the {each.First.Width} slots of '{each.First.Name}' are ever filled. ")
                    + "The rest are not scored or listed."
                )
        );

    public static void AddSetAside(FeatureStatus?[] setAside, InputVariable[] variables, List<Message> warnings)
    {
        foreach (FeatureStatus reason in setAside.OfType<FeatureStatus>().Distinct().Order())
        {
            string[] names = [.. variables.Where((_, variable) => setAside[variable] == reason).Select(variable => variable.Name)];
            Message mend = reason is FeatureStatus.Identifier or FeatureStatus.FreeText
                ? " To score it anyway, name it in " + OptionHints.NeverSetAside + "."
                : "";
            warnings.Add($"Set aside ({DisplayText.Status(reason)}): {DisplayText.List(names)}." + mend);
        }
    }
}
