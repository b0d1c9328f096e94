using VarPro.ML.Tests.Command;
using VarPro.ML.Tests.Pipelines;
using Xunit.Abstractions;

[assembly: TestCollectionOrderer("VarPro.ML.Tests.Support.TrainingFirst", "VarPro.ML.Tests")]

namespace VarPro.ML.Tests.Support;

/// <summary>Each FastTree fit forces two full collections, which cost half as much before other tests have filled the heap.</summary>
public sealed class TrainingFirst : ITestCollectionOrderer
{
    private static readonly string[] Training =
    [
        nameof(TrainedModelTests),
        nameof(PredictCommandTests),
        nameof(InteropTests),
        nameof(WalkThroughTests),
        nameof(TrainCommandTests),
    ];

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderBy(collection =>
            Training.TakeWhile(name => !collection.DisplayName.EndsWith(name, StringComparison.Ordinal)).Count()
        );
}
