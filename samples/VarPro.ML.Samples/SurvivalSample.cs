using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Samples;

/// <summary>What predicts death in the Mayo Clinic trial of primary biliary cirrhosis? Patients with missing values are kept.</summary>
internal static class SurvivalSample
{
    public static void Run()
    {
        var ml = new MLContext(seed: 1);
        string path = SampleData.PathOf("pbc.csv");
        string[] names = [.. File.ReadLines(path).First().Split(',').Select(name => name.Trim('"'))];
        IDataView data = ml.Data.LoadFromTextFile(
            path,
            new TextLoader.Options
            {
                Columns =
                [
                    .. names.Select((name, index) => new TextLoader.Column(name, name == "sex" ? DataKind.String : DataKind.Single, index)),
                ],
                Separators = [','],
                HasHeader = true,
                AllowQuoting = true,
            }
        );
        string[] features = [.. names.Except(["time", "death"])];

        VarProResult overall = ml.Transforms.FeatureSelection.VarProImportance(
            data,
            features,
            "time",
            new() { Target = VarProTarget.Survival("death") }
        );
        Console.WriteLine(overall);

        VarProResult byHorizon = ml.Transforms.FeatureSelection.VarProImportance(
            data,
            features,
            "time",
            new() { Target = VarProTarget.RestrictedMeanSurvival("death", 365, 1825) }
        );
        Console.WriteLine($"\n{"",-10}{byHorizon.OutputNames[0],14}{byHorizon.OutputNames[1],14}");
        foreach (VarProFeature feature in byHorizon.Selected)
            Console.WriteLine($"{feature.Name,-10}{feature.ImportanceByOutput[0],14:F1}{feature.ImportanceByOutput[1],14:F1}");
    }
}
