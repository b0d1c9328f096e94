// Usage: MODEL.zip DATA.idv [ASSEMBLY.dll]. Prints the model's score for each row, after loading a trainer's assembly if one is named.
using System.Globalization;
using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;

var ml = new MLContext();
foreach (string assembly in args.Skip(2))
    ml.ComponentCatalog.RegisterAssembly(Assembly.LoadFrom(assembly));
ITransformer model = ml.Model.Load(args[0], out _);
foreach (float score in model.Transform(ml.Data.LoadFromBinary(args[1])).GetColumn<float>("Score"))
    Console.WriteLine(score.ToString(CultureInfo.InvariantCulture));
return AppDomain.CurrentDomain.GetAssemblies().Any(assembly => assembly.GetName().Name == "VarPro.ML") ? 1 : 0;
